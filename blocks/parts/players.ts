import { type Classes, type Html, html, type Image, type MediaFile, tag } from 'flexedge'

const fallback = (file: MediaFile): Html => html`<a href="${file.url}">${file.name}</a>`

export function audioPlayer(file: MediaFile, classes?: Classes): Html {
  const player = tag('audio')
    .addClass(classes)
    .setAttributes({ src: file.url, controls: true, preload: 'metadata' })
  return html`${player.open()}${fallback(file)}${player.close()}`
}

export function videoPlayer(
  file: MediaFile,
  { poster, subtitles }: { poster: Image | null; subtitles: MediaFile | null },
  classes?: Classes,
): Html {
  const still = poster?.size(1200)
  const player = tag('video')
    .addClass(classes)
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
  return html`${player.open()}${track}${fallback(file)}${player.close()}`
}
