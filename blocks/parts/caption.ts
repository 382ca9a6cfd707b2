import { type Html, html, type Printable } from 'flexedge'

export const figcaption = (caption: Html): Printable =>
  String(caption) && html`<figcaption>${caption}</figcaption>`
