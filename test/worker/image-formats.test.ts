import { env } from 'cloudflare:workers'
import fc from 'fast-check'
import { imageMeta } from 'image-meta'
import { describe, expect, it } from 'vitest'
import { identify } from '../../src/core/media/identify.ts'
import { strip } from '../../src/core/media/strip.ts'
import { concatBytes } from '../../src/core/utils/bytes.ts'
import { HttpError } from '../../src/core/utils/errors.ts'
import { png } from '../support/images.ts'
import {
  avifOfEverything,
  box,
  exif,
  fixture,
  insert,
  join,
  jpegSegment,
  pngChunk,
  riffChunk,
  svg,
  textOf,
  word,
} from '../support/photos.ts'

const clean = (bytes) => concatBytes(strip(join(bytes), 'image/svg+xml'))
const cleanText = (bytes) => textOf(clean(bytes))
const sizeOf = async (bytes) => (await identify(join(bytes))).slice(33)
const find = (bytes, text) => textOf(bytes).indexOf(text)

/** Decoded, turned and converted from its profile by sharp, which stands in for the binding. */
async function pixels(bytes) {
  const result = await env.IMAGES.input(new Blob([bytes]).stream()).output({ format: 'image/png' })
  const decoded = await result.response().bytes()
  return decoded.slice(find(decoded, 'IDAT'))
}

const gif = fixture('animated.gif')
const gifBlocks = find(gif, '!\xff')
const samples = {
  JPEG: fixture('photo.jpg'),
  PNG: fixture('photo.png'),
  WebP: fixture('photo.webp'),
  'animated WebP': fixture('animated.webp'),
  AVIF: fixture('photo.avif'),
  GIF: insert(gif, gifBlocks, '!\xfe\x06SECRET\0'),
  SVG: join(svg('<metadata>SECRET</metadata><svg><path d="M0 0h9v9z"/></svg><!-- SECRET -->')),
}
const withEverything = { ...samples, 'AVIF with tracks': avifOfEverything() }

it.each(Object.entries(samples))('keeps the pixels of %s, and no metadata', async (name, file) => {
  const served = clean(join(file, 'SECRET after the end'))
  expect(textOf(file)).toContain('SECRET')
  expect(textOf(served)).not.toMatch(/SECRET|xmp|zTXt/i)
  expect(await sizeOf(served)).toBe(await sizeOf(file))
  expect(clean(served)).toEqual(served)
  if (name !== 'SVG') expect(await pixels(served)).toEqual(await pixels(file))
})

it.each([
  ['photo.jpg', 'ICC_PROFILE'],
  ['photo.png', 'iCCP'],
  ['photo.webp', 'ICCP'],
  ['photo.avif', 'colr'],
])('measures %s upright, and keeps its turn and its profile', async (name, profile) => {
  const file = fixture(name)
  expect(await sizeOf(file)).toBe(name.replace('photo', '12x24'))
  expect(cleanText(file)).toContain(textOf(file).slice(find(file, profile)).slice(0, 300))
  expect(cleanText(file)).toContain(name.endsWith('avif') ? 'irot\x03' : textOf(exif(6)))
})

describe.each(Object.entries(withEverything))('%s', (_name, file) => {
  it('is refused when cut at any length, and is still cleaned', async () => {
    for (let length = 0; length < file.length; length++) {
      const cut = file.slice(0, length)
      const refusal = await identify(cut).catch((error) => error)
      expect(`${refusal.status} ${refusal.message}`, `at ${length}`).toMatch(/^415 .*cut short/)
      expect(cleanText(cut)).not.toContain('SECRET')
    }
  })

  it('is taken with other bytes after its end', async () => {
    for (const tail of ['\0'.repeat(99), 'a video follows', file])
      expect(await sizeOf(join(file, tail))).toBe(await sizeOf(file))
  })

  it('causes no error but a refusal, however it is damaged', async () => {
    const change = fc.tuple(fc.nat(file.length - 1), fc.constantFrom(0, 1, 8, 60, 127, 255))
    const property = fc.asyncProperty(fc.array(change, { maxLength: 6 }), async (changes) => {
      const damaged = file.slice()
      for (const [at, value] of changes) damaged[at] = value
      clean(damaged)
      await identify(damaged).catch((error) => expect(error).toBeInstanceOf(HttpError))
    })
    await fc.assert(property, { seed: 20261219, numRuns: 300 })
  })
})

describe('a JPEG', () => {
  const plain = clean(fixture('gps.jpg'))
  const note = (orientation) => jpegSegment(0xe1, join('Exif\0\0', exif(orientation)))

  it('keeps only the segments that it is shown with', () => {
    const jfif = 'JFIF\0\x01\x02\0\0\x01\0\x01'
    const adobe = 'Adobe\0\x64\0\0\0\0\x01'
    const others = [0xe0, 0xe1, 0xe2, 0xeb, 0xed, 0xee, 0xfe].map((n) => jpegSegment(n, 'SECRET'))
    const file = insert(
      insert(plain, plain.length - 2, ...others),
      2,
      jpegSegment(0xe0, `${jfif}\x02\x01SECRET`),
      ...others,
      'SECRET between segments\xff',
      jpegSegment(0xee, `${adobe}SECRET`),
    )
    expect(clean(file)).toEqual(
      insert(plain, 2, jpegSegment(0xe0, `${jfif}\0\0`), jpegSegment(0xee, adobe)),
    )
  })

  it('keeps restart markers, and ends where another file begins', () => {
    const scan = join(plain.slice(0, -2), '\xff\xd0ab\xff\0\xff\xd7cd')
    expect(clean(join(scan, '\xff\xd9'))).toEqual(join(scan, '\xff\xd9'))
    expect(clean(join(scan, fixture('photo.jpg')))).toEqual(scan)
    expect(clean(join(scan, '\xff\x10\0\x02\xff\xc4\0\x08SECRET'))).toEqual(scan)
  })

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9])('follows a first orientation of %i', async (value) => {
    const file = insert(plain, 2, note(value), note(6))
    expect(await sizeOf(file)).toBe(value >= 5 && value <= 8 ? '60x120.jpg' : '120x60.jpg')
    expect(clean(file)).toEqual(value > 1 && value <= 8 ? insert(plain, 2, note(value)) : plain)
  })

  it('is not turned by a note after its pixels', async () => {
    expect(await sizeOf(insert(plain, plain.length - 2, note(6)))).toBe('120x60.jpg')
  })
})

it('keeps the colour and animation chunks of a PNG, and no late orientation', async () => {
  const chunks = (types, data) => types.split(' ').map((type) => pngChunk(type, data))
  const kept = insert(
    await png(4, 2),
    33,
    ...chunks('gAMA cHRM sRGB cICP tRNS acTL fcTL fdAT', 'a'),
  )
  const others = chunks('tEXt zTXt iTXt tIME caBX prVW', 'SECRET')
  const file = insert(kept, kept.length - 12, ...others, pngChunk('eXIf', exif(6)))
  expect(clean(file)).toEqual(kept)
  expect(await sizeOf(file)).toBe('4x2.png')
})

it('refuses a file that has an end but no pixels', async () => {
  const [jpeg, whole] = [clean(fixture('gps.jpg')), await png(4, 2)]
  for (const file of [
    join(jpeg.slice(0, find(jpeg, '\xff\xda')), '\xff\xd9'),
    join(whole.slice(0, 33), whole.slice(-12)),
    join(gif.slice(0, gifBlocks), ';'),
    riffChunk('RIFF', join('WEBP', riffChunk('VP8X', '\0'.repeat(10)))),
    riffChunk('RIFF', clean(fixture('animated.webp')).slice(8, -4)),
  ])
    await expect(identify(file)).rejects.toThrow(/cut short/)
})

it('keeps the frames, timing, looping and profile of a GIF', () => {
  const kept = insert(gif, gifBlocks, '!\xff\x0bICCRGBG1012\x03icc\0')
  expect(clean(insert(kept, gifBlocks, '!\xff\x0bXMP DataXMP\x06SECRET\0\0'))).toEqual(kept)
})

describe('a WebP', () => {
  it('keeps its frames, without chunks hidden in them, and announces no metadata', () => {
    const file = fixture('animated.webp')
    const kept = clean(file)
    const frames = textOf(file)
      .slice(find(file, 'ANIM'), file.length - 12)
      .split(/EXIF|XMP /)[0]
    expect([textOf(kept.slice(30)), file[20] & 12, kept[20] & 12]).toEqual([frames, 4, 0])

    const last = textOf(kept).lastIndexOf('ANMF')
    const frame = riffChunk('ANMF', join(kept.slice(last + 8), riffChunk('note', 'SECRET!')))
    expect(clean(riffChunk('RIFF', join(kept.slice(8, last), frame)))).toEqual(kept)
  })

  it('is not turned by EXIF that it does not announce', async () => {
    const file = fixture('photo.webp')
    file[20] &= ~8
    expect(await sizeOf(file)).toBe('24x12.webp')
  })
})

describe('an AVIF', () => {
  const file = avifOfEverything()

  it('keeps the blocks and tracks that are shown, at their new offsets', () => {
    const served = clean(file)
    expect(textOf(served).split('mdat')[1]).toBe('<grid><tile><alpha><hdr><alternative><one><two>')
    expect(textOf(served)).not.toMatch(/SECRET|thmb|cdsc|Exif/)
    expect(textOf(served)).toContain(textOf(join(word(find(served, '<tile>')), word(6))))
    expect(textOf(served)).toContain(
      textOf(box('stco', ...[0, 1, find(served, '<one>')].map(word))),
    )
  })

  it("has its primary image's size, and is turned by irot alone", async () => {
    expect(await sizeOf(file)).toBe('12x24.avif')
    const photo = fixture('turned.avif')
    for (const [turns, size] of ['120x60', '60x120', '120x60', '60x120'].entries()) {
      photo[find(photo, 'irot') + 4] = turns
      expect(await sizeOf(photo)).toBe(`${size}.avif`)
    }
  })

  it('measures what is left by a crop', async () => {
    const crop = box('clap', ...[20, 1, 20, 2, 0, 1, 0, 1].map(word))
    expect(await sizeOf(avifOfEverything(crop))).toBe('10x20.avif')
  })

  it('finds items that are stored within their list', () => {
    const locations = [[1, 0, 0, 0, 0x44, 0, 0, 1], [0, 1, 0, 1, 0, 0, 0, 1], word(6), word(6)]
    const meta = box(
      'meta',
      word(0),
      box('pitm', word(0), [0, 1]),
      box('iloc', ...locations),
      box('iinf', word(0), [0, 1], box('infe', [2, 0, 0, 0, 0, 1, 0, 0], 'av01\0')),
      box('idat', 'SECRET<tile>'),
    )
    expect(cleanText(join(box('ftyp', 'avif', word(0)), meta))).toMatch(/mdat<tile>$/)
  })

  it.each([
    ['its items have no lengths', 'iloc', 8, 0],
    ['a list is shorter than its count', 'ipma', 11, 99],
  ])('gives nothing when %s', (_name, type, at, value) => {
    const damaged = file.slice()
    damaged[find(file, type) + at] = value
    expect(cleanText(damaged)).toBe('')
  })

  it('loses a block that is no image, even if an image is said to be made of it', () => {
    expect(
      cleanText(textOf(file).replace('dimg\0\x02\0\x01\0\x03', 'dimg\0\x02\0\x01\0\x09')),
    ).not.toContain('SECRET')
  })

  it('is refused when its data claim the rest of the file, or its tracks are missing', async () => {
    const open = fixture('photo.avif')
    open.set(word(0), find(open, 'mdat') - 4)
    expect(await sizeOf(open)).toBe('12x24.avif')
    await expect(identify(open.slice(0, -1))).rejects.toThrow(/cut short/)
    await expect(sizeOf(textOf(file).replace('moov', 'free'))).rejects.toThrow(/cut short/)
    const longer = fixture('photo.avif')
    longer[find(longer, 'mdat') - 1]++
    await expect(identify(longer)).rejects.toThrow(/cut short/)
  })
})

describe('an SVG', () => {
  const photo = fixture('photo.jpg')
  const url = (bytes, type = 'image/jpeg') => `data:${type};base64,${join(bytes).toBase64()}`
  const image = (href) => svg(`<image href="${href}"/>`)
  const percent = (bytes) => join(bytes).toHex().replace(/../g, '%$&')

  it('keeps what is drawn or read out', () => {
    const file = svg(
      '<title>A &amp; B</title><style><![CDATA[a > b {}]]></style><g aria-label="Data: a/b, c"></g><use x:href="#a"/><foreignObject><p xmlns="http://www.w3.org/1999/xhtml">data:image/png,</p></foreignObject>',
      ' xmlns:x="http://www.w3.org/1999/xlink" xml:space="preserve"',
    )
    expect(cleanText(file)).toBe(file)
    expect(cleanText(svg(`<g id='"'/>`))).toBe(svg('<g id="&quot;"/>'))
  })

  it('loses metadata under any prefix, and all that is in foreign namespaces', () => {
    const own = ' xmlns:s="http://www.w3.org/2000/svg"'
    const file = svg(
      '<s:metadata><g>SECRET</g></s:metadata><?xpacket SECRET?><e:a><g/></e:a><a xmlns="e">SECRET</a><g e:path="SECRET"/>',
      `${own} xmlns:e="SECRET"`,
    )
    expect(cleanText(`<!-- SECRET -->${file}${svg('SECRET')}`)).toBe(svg('<g/>', own))
  })

  it('keeps its entities, which are cleaned too', () => {
    const root = '<svg xmlns="&ns;"><g xmlns="&ns;">&shape;</g></svg>'
    const file = (shape, bytes) =>
      `<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY shape "${shape}"><!ENTITY photo "${url(bytes)}">]>${root}`
    expect(cleanText(file("<g id='a'><metadata>SECRET</metadata></g>", photo))).toBe(
      file('<g id=&#34;a&#34;></g>', clean(photo)),
    )
  })

  it('is served as UTF-8, and closed where it is cut short', () => {
    const file = `<?xml version="1.0" encoding="ISO-8859-1"?>${svg('<text>\xe9</text><g id="a"/>')}`
    expect(new TextDecoder().decode(clean(file.slice(0, -9)))).toBe(svg('<text>é</text>'))
  })

  it.each([
    ['base64', url(photo)],
    ['base64 in lines', url(photo).replace(/.{76}/g, '$&&#10; ')],
    ['escaped base64', url(photo).replaceAll('+', '%2B').replace('d', '&#x64;')],
    ['percent signs', `data:image/jpeg,${percent(photo)}`],
  ])('has a photo cleaned that is embedded in %s', (_name, href) => {
    expect(cleanText(image(href))).toBe(image(url(clean(photo))))
  })

  it('has photos cleaned in styles and in other SVGs, whatever type they claim', () => {
    const file = (bytes) =>
      svg(
        `<style>a{fill:url(${url(bytes, 'font/woff')})}<![CDATA[b{fill:url('${url(bytes)}')}]]></style><image href="${url(image(url(bytes)), 'image/svg+xml')}"/>`,
      )
    expect(cleanText(file(photo))).toBe(file(clean(photo)))
  })

  it('keeps fonts, and empties what cannot be cleaned', () => {
    const font = svg(`<style>a{src:url("${url('wOF2abc', 'font/woff2')}")}</style>`)
    expect(cleanText(font)).toBe(font)
    expect(cleanText(image(url('II*\0SECRET', 'image/tiff')))).toBe(image(url('', 'image/tiff')))
    expect(cleanText(image(`${url(photo)}!`))).toBe(image(url('')))
    const nest = (depth, inner) =>
      depth ? image(url(nest(depth - 1, inner), 'image/svg+xml')) : inner
    expect(cleanText(nest(6, svg('')))).toBe(nest(5, ''))
  })
})

it('measures images as image-meta does, by which format 1 named them', async () => {
  const roots = [
    'width="10" height="20"',
    'width="2cm" height="1in"',
    'width="100%" viewBox="0,0 , 30.4 20"',
    'width="60" viewBox="0 0 30 20"',
    'height="6pt" viewBox="-5 -5 3e1 20"',
    'viewBox="0 0 .2 .2"',
  ]
  const encode = async (format, quality) =>
    (await env.IMAGES.input(new Blob([await png(300, 70)]).stream()).output({ format, quality }))
      .response()
      .bytes()
  const files = [
    ...roots.map((root) =>
      join(
        `<?xml version="1.0"?><!-- <svg width="1" height="1"> -->\n<svg xmlns="http://www.w3.org/2000/svg" ${root}/>`,
      ),
    ),
    ...['JPEG', 'PNG', 'WebP', 'animated WebP', 'GIF'].map((name) => samples[name]),
    ...(await Promise.all(['image/jpeg', 'image/webp'].map((format) => encode(format)))),
    Uint8Array.fromBase64('UklGRhoAAABXRUJQVlA4TA0AAAAvAgABEAcQERGIiP4HAA=='),
  ]
  for (const file of files) {
    const { width, height } = imageMeta(file)
    expect(
      (await sizeOf(file))
        .match(/\d+(?=[x.])/g)
        .map(Number)
        .sort(),
    ).toEqual([width, height].sort())
  }
})
