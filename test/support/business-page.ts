/** Each business block, with `say(name)` in each of its texts. */
export function businessPage(say, image) {
  const block = (type, depth, texts, more) => ({
    type,
    depth,
    fields: {
      ...Object.fromEntries(texts.split(' ').map((name) => [name, say(`${type} ${name}`)])),
      ...more,
    },
  })
  const part = (type, more) => block(type, 0, 'eyebrow title text', more)
  const button = (depth) => block('button', depth, 'text', { url: '/' })
  return [
    ...['split', 'centered', 'cover'].flatMap((layout) => [
      part('hero', { layout, image, level: 'h2' }),
      button(1),
    ]),
    part('features'),
    block('feature', 1, 'title text', { icon: image, link: '/' }),
    ...['muted', 'primary', 'secondary'].flatMap((style) => [
      part('call-to-action', { style }),
      button(1),
    ]),
    part('testimonials'),
    block('testimonial', 1, 'text name role', { image }),
    part('pricing'),
    block('plan', 1, 'title badge price period text includes'),
    button(2),
    part('faq'),
    block('accordion', 1, 'title'),
    part('team'),
    block('person', 1, 'name role text', { image, url: '/' }),
    part('logos', { images: [image] }),
  ]
}
