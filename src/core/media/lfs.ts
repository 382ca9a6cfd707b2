import { textAt } from './binary.ts'

/** Extensions put their lines before `oid`. Git on Windows may have changed the line ends. */
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid \S+\r?\nsize \d+\s*$/

/** Follows a file's name. */
export const IS_LFS_POINTER =
  'is a Git LFS pointer without its content: run "git lfs pull" in a clone, or commit the file without LFS'

/** Whether this is the short text that a repository has in place of a file that Git LFS keeps. */
export const isLfsPointer = (bytes: Uint8Array): boolean =>
  bytes.length < 1024 && POINTER.test(textAt(bytes, 0, bytes.length))
