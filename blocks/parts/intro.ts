import { type BlockContext, field, html, type Printable, type Tag, tag } from 'flexedge'

/** What a part of a business page opens with. */
export const introFields = {
  title: field.text({ label: 'Title', columnWidth: 60 }),
  eyebrow: field.text({ label: 'Line above the title', columnWidth: 40 }),
  text: field.textarea('Introduction'),
}

export type Intro = Readonly<Record<keyof typeof introFields, string>>

/** For search. `excerpt()` takes the introduction for the page's description only as a paragraph. */
export const introTexts = ({ eyebrow, title, text }: Intro): Printable[] => [
  eyebrow,
  title,
  html`<p>${text}</p>`,
]

/** For an entry's title: one level below that of the part which holds it, if that has one. */
export const entryHeading = ({ parents }: BlockContext): Tag =>
  tag(parents.some(({ fields }) => fields.title) ? 'h3' : 'h2')
