import { site } from '../../site/site.ts'
import type { Fields } from '../../src/core/schema/field.ts'
import type { Template } from '../../src/core/schema/template.ts'

/**
 * The example site, whose templates also declare the parameter `n`. Each new value of it is a true
 * miss: the page is read, rendered, hashed and put in memory, pushing another out.
 */
export const definition = {
  ...site,
  templates: site.templates.map(
    (template): Template => ({
      ...(template as Template<Fields>),
      query: [...(template.query ?? []), 'n'],
    }),
  ),
}
