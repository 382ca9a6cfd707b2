/** The markup of admonitions, panels and groups. */

import { escapeText } from '../html/html.ts'

/** Markdown for its beginning, and for its end if it has content. */
export type Widget = [open: string, close?: string]

const block = (open: string, close: string): Widget => [`\n\n${open}\n\n`, `\n\n${close}\n\n`]
export const text = (given = ''): string => escapeText(given.replace(/\s+/g, ' '))

/** A note, tip or warning. `title` is HTML, and by default its kind. */
export function admonition(kind: string, title: string | undefined, folds = false): Widget {
  const name = kind.toLowerCase().replace(/[^a-z\d-]/g, '') || 'note'
  const shown = title ?? name.replace(/^./, (first) => first.toUpperCase())
  if (folds || name === 'details')
    return block(`<details class="admonition ${name}"><summary>${shown}</summary>`, '</details>')
  const heading = shown && `<p class="admonition-title"><strong>${shown}</strong></p>`
  return block(`<aside class="admonition ${name}">${heading}`, '</aside>')
}

/** One of several tabs or cards, which now follow each other. */
export const panel = (title: string): Widget =>
  block(`<div class="panel">${title && `<p><strong>${title}</strong></p>`}`, '</div>')

export const group = (): Widget => block('<div>', '</div>')
