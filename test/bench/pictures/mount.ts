// Crops a screenshot, mounts it on a plain ground and saves it as WebP.

import { writeFileSync } from 'node:fs'

/** The pictures ship in the package. */
const MAX_BYTES = 60_000
/** Markdown shows a picture at the width of its column. On one ground, all have one scale. */
const WIDTH = 840
const MARGIN = 24
export const SCALE = 2

/** Runs in the browser. Returns Base64 at the best quality that fits, or undefined. */
async function draw({ png, marks, width, margin, scale, maxBytes }) {
  const shot = await createImageBitmap(new Blob([Uint8Array.fromBase64(png)]))
  const fit = Math.min(1, ((width - 2 * margin) * scale) / shot.width)
  const [w, h] = [Math.round(shot.width * fit), Math.round(shot.height * fit)]
  const canvas = Object.assign(document.createElement('canvas'), {
    width: width * scale,
    height: h + 2 * margin * scale,
  })
  const pen = canvas.getContext('2d')
  pen.fillStyle = '#e4e1da'
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.translate(Math.round((canvas.width - w) / 2), margin * scale)

  const outline = new Path2D()
  outline.roundRect(0, 0, w, h, 12 * scale)
  pen.save()
  Object.assign(pen, { shadowColor: '#0003', shadowBlur: 14 * scale, shadowOffsetY: 4 * scale })
  pen.fill(outline)
  pen.restore()
  pen.save()
  pen.clip(outline)
  pen.imageSmoothingQuality = 'high'
  pen.drawImage(shot, 0, 0, w, h)
  pen.restore()

  Object.assign(pen, {
    font: `bold ${13 * scale}px sans-serif`,
    textAlign: 'center',
    textBaseline: 'middle',
  })
  for (const [index, mark] of marks.entries()) {
    const [x, y] = [mark.x * scale * fit, mark.y * scale * fit]
    pen.fillStyle = '#c2410c'
    pen.beginPath()
    pen.arc(x, y, 11 * scale, 0, 2 * Math.PI)
    pen.fill()
    pen.fillStyle = '#fff'
    pen.fillText(String(index + 1), x, y + scale)
  }

  for (let quality = 95; quality >= 50; quality -= 5) {
    const [, data] = canvas.toDataURL('image/webp', quality / 100).split(',')
    if (data.length * 0.75 <= maxBytes) return data
  }
}

/** Saves the part `clip` of a tab. `marks` are points within it, which get the numbers 1, 2, … */
export async function save(tab, path, { clip, marks = [] }) {
  const png = (await tab.screenshot({ clip, animations: 'disabled' })).toString('base64')
  const sheet = await tab.context().newPage()
  const sizes = { width: WIDTH, margin: MARGIN, scale: SCALE, maxBytes: MAX_BYTES }
  const webp = await sheet.evaluate(draw, { png, marks, ...sizes })
  if (!webp) throw new Error(`${path} does not fit in ${MAX_BYTES} bytes. Crop it more closely.`)
  writeFileSync(path, Buffer.from(webp, 'base64'))
}

/** Returns the rectangle around the elements. A negative `padding` cuts off their own border. */
export async function around(elements, padding = 0) {
  const boxes = await Promise.all(elements.map((element) => element.boundingBox()))
  const x = Math.round(Math.min(...boxes.map((box) => box.x)) - padding)
  const y = Math.round(Math.min(...boxes.map((box) => box.y)) - padding)
  return {
    x,
    y,
    width: Math.round(Math.max(...boxes.map((box) => box.x + box.width)) + padding) - x,
    height: Math.round(Math.max(...boxes.map((box) => box.y + box.height)) + padding) - y,
  }
}
