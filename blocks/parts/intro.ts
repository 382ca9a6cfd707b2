import { field, type ItemContext, type Tag, tag } from 'flexedge'

/** What a part of a business page opens with. */
export const introFields = {
  title: field.text({ label: 'Title', columnWidth: 60 }),
  eyebrow: field.text({ label: 'Line above the title', columnWidth: 40 }),
  text: field.textarea('Introduction'),
}

export type Intro = Readonly<Record<keyof typeof introFields, string>>

/** For an entry's title: one level below that of the part which holds it, if that has one. */
export const entryHeading = ({ parents }: ItemContext): Tag =>
  tag(parents.some(({ fields }) => fields.title) ? 'h3' : 'h2')
