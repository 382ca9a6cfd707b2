import type { Size } from '../parsed.ts'

const PIXELS: Readonly<Record<string, number>> = {
  px: 1,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
  pt: 96 / 72,
  pc: 16,
  em: 16,
  ex: 8,
}

/** NaN for a share, such as `100%`. */
function pixels(length = ''): number {
  const [, number, unit] = /^([\d.]+(?:e\d+)?)([a-z]*)$/.exec(length.trim()) ?? []
  return Number(number) * Number(PIXELS[unit || 'px'])
}

/** From the root's attributes. The view box gives the proportions for a side that is missing. */
export function svgSize(root: Readonly<Record<string, string>>): Size | undefined {
  const [, , boxWidth = 0, boxHeight = 0] = (root.viewBox ?? root.viewbox ?? '')
    .trim()
    .split(/[\s,]+/)
    .map(pixels)
  const [width, height] = [root.width, root.height].map((side) => Math.round(pixels(side)))
  if (width && height) return { width, height }
  if (!boxWidth || !boxHeight) return undefined
  const scale = width ? width / boxWidth : height ? height / boxHeight : 1
  return { width: Math.round(boxWidth * scale) || 1, height: Math.round(boxHeight * scale) || 1 }
}
