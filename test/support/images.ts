/** A real PNG in one colour. */
export async function png(width, height, grey = 128) {
  const crc = (bytes) => {
    let value = ~0
    for (const byte of bytes) {
      value ^= byte
      for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (0xedb88320 & -(value & 1))
    }
    return ~value
  }
  const word = (value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255)
  const chunk = (type, data) => {
    const body = [...new TextEncoder().encode(type), ...data]
    return [...word(data.length), ...body, ...word(crc(body))]
  }
  const rows = new Uint8Array((width + 1) * height).map((_, at) => (at % (width + 1) ? grey : 0))
  const packed = new Blob([rows]).stream().pipeThrough(new CompressionStream('deflate'))
  return Uint8Array.from([
    ...[137, 80, 78, 71, 13, 10, 26, 10],
    ...chunk('IHDR', [...word(width), ...word(height), 8, 0, 0, 0, 0]),
    ...chunk('IDAT', await new Response(packed).bytes()),
    ...chunk('IEND', []),
  ])
}

export async function upload(site, bytes, query = '') {
  return (await site.api('POST', `/media${query}`, bytes)).json()
}
