const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0))

export const bytesOf = latin1

/** A file that begins as a PDF does. Other words give another file. */
export const pdf = (words = 'Hello') => latin1(`%PDF-1.4\n${words}\n%%EOF\n`)

/** A video of this many bytes, made as it is read. Each byte after the first chunk is its chunk's number. */
export function longVideo(bytes, chunkBytes = 65_536) {
  let sent = 0
  return new ReadableStream(
    {
      pull(controller) {
        const chunk = new Uint8Array(Math.min(chunkBytes, bytes - sent)).fill(
          (sent / chunkBytes) % 256,
        )
        if (sent === 0) chunk.set(latin1('\0\0\0\x18ftypmp42'))
        sent += chunk.length
        controller.enqueue(chunk)
        if (sent === bytes) controller.close()
      },
    },
    { highWaterMark: 0 },
  )
}

/** What a repository has in place of a file that Git LFS keeps. */
export const LFS_POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'4d'.repeat(32)}\nsize 12345\n`
