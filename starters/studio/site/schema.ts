/** A project's fields. They are apart from its template's code, so that blocks and lists can refer to it. */
import { defineTemplate, field, headFields, type PageOf } from 'flexedge'
import { contentRenderer } from 'flexedge/blocks'
import { basicBlocks } from './basic-blocks.ts'

export const project = defineTemplate({
  name: 'project',
  title: 'Project',
  fields: {
    // Lists show these three, and with `public` they do so for a restricted project too.
    kind: field.text({ label: 'Kind of project', public: true, searchable: true }),
    summary: field.textarea({ label: 'Summary', public: true, searchable: true }),
    cover: field.image({ label: 'Cover', public: true }),
    facts: field.textarea({
      label: 'Facts',
      notes: 'A row for each, with its name and then its value.',
      input: 'table',
    }),
    content: field.blocks({ label: 'Story', renderer: contentRenderer, blocks: basicBlocks }),
    ...headFields,
  },
})

export type Project = PageOf<typeof project>
