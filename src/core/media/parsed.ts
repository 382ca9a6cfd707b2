export interface Size {
  width: number
  height: number
}

/** What one pass over an image file finds. */
export interface Parsed {
  /** The file without its metadata. Pixel data are views of the input, not copies. */
  parts: Uint8Array[]
  /** False if the file ends, or stops making sense, before the image does. */
  isWhole: boolean
  /** Whether it is to be shown turned by a quarter, so that width and height change places. */
  isSideways?: boolean
  /** Before any turn. Undefined where the file does not say. */
  size?: Size
}
