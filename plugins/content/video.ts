import { defineItem, field, html, tag } from 'flexedge'
import { figcaption } from './caption.ts'
import { contentRenderer } from './renderer.ts'

export const video = defineItem({
  name: 'video',
  title: 'Video',
  icon: 'video-camera',
  palette: { group: 'Media', synonyms: ['film', 'movie'] },
  renderer: contentRenderer,
  head: '{label} [• {caption|file.name}]',
  fields: {
    file: field.file({
      label: 'Video',
      accept: ['video'],
      notes: 'MP4 and WebM play in every browser.',
    }),
    poster: field.image('Shown until it plays'),
    subtitles: field.file({ label: 'Subtitles', accept: ['vtt'] }),
    caption: field.markupLine('Caption'),
  },
  render({ file, poster, subtitles, caption }, ctx) {
    if (!file) return null
    const figure = ctx.tag('figure')
    const still = poster?.size(1200)
    const player = tag('video')
      .addClass('uk-width-1-1')
      .setAttributes({
        src: file.url,
        controls: true,
        playsinline: true,
        preload: still ? 'none' : 'metadata',
        poster: still?.url,
        width: still?.width,
        height: still?.height,
      })
    const track = subtitles && html`<track kind="captions" src="${subtitles.url}" default>`
    return html`${figure.open()}${player.open()}${track}<a href="${file.url}">${file.name}</a>${player.close()}${figcaption(caption)}${figure.close()}`
  },
  textindex: (item, index) => index.add(item.caption),
})
