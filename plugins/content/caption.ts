import type { Html, Printable } from 'flexedge'
import { html } from 'flexedge'

export const figcaption = (caption: Html): Printable =>
  String(caption) &&
  html`<figcaption class="uk-text-small uk-margin-small-top">${caption}</figcaption>`
