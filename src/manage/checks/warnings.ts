/** Mistakes in a site's declarations that do not stop it: misspelt keys, and the names of templates that it lacks. */

import { FILE_TYPES, isOfKind } from '../../core/media/file-types.ts'
import { renderedByCopy } from '../../core/schema/define-template.ts'
import type { FieldSettings } from '../../core/schema/field.ts'
import { isBlocksField } from '../../core/schema/field.ts'
import { entryFor } from '../../core/schema/languages.ts'
import { namedFields } from '../../core/schema/schema-hash.ts'
import type { Site } from '../../core/schema/site.ts'
import type { SiteDefinition } from '../../core/schema/site-definition.ts'
import type { TreeRules } from '../../core/schema/tree-rules.ts'
import { bindChildSort } from '../../core/selector/child-order.ts'
import { conjuncts, valuesOf } from '../../core/selector/query.ts'
import { restrictionsOf } from '../../core/selector/restrictions.ts'
import { quote } from '../../core/utils/errors.ts'
import { isRecord } from '../../core/utils/json.ts'
import { didYouMean, nearestName } from '../../core/utils/spelling.ts'
import type { Runtime } from '../../serve/runtime.ts'

const SITE_KEYS =
  'templates notFound forbidden fields settings timeZone languages stemmers pageNames roles imageClasses modules visitor routes rateLimit'
const TEMPLATE_KEYS =
  'name title fields regions children parents version upgrade segments paginated query cache personalised access importFrom paywall validate action load render with private teaser'
const BLOCK_KEYS =
  'name title icon summary palette container renderer fields settings assets within protected showsChildren version upgrade query load render searchText'
const RENDERER_KEYS = 'name extends nested strict query load setup'
const FIELD_KEYS =
  'label description notes required default columnWidth input hint searchable public teaser localized shared translations templates parent selector maxLength options integer presets'

/** With `isOpen`, it may have keys of its own, and only those that are nearly a known one count. */
function strayKeys(owner: string, declared: object, keys: string, isOpen = false): string[] {
  const known = keys.split(' ')
  return Object.keys(declared).flatMap((key) => {
    const meant = nearestName(key, known)
    if (known.includes(key) || key.startsWith('~') || (isOpen && !meant)) return []
    return `${owner} has the key ${quote(key)}, which has no effect${meant ? `. Did you mean "${meant}"?` : ''}`
  })
}

const unusedUpgrade = (
  owner: string,
  { upgrade, version = 1 }: { upgrade?: unknown; version?: number },
): string[] =>
  upgrade && version === 1
    ? [`${owner} has an upgrade, which never runs until its version is 2 or more`]
    : []

const strayKinds = (
  owner: string,
  { accept = [] }: FieldSettings & { accept?: readonly string[] },
): string[] =>
  accept.flatMap((kind) =>
    Object.keys(FILE_TYPES).some((extension) => isOfKind(extension, kind))
      ? []
      : `${owner} accepts ${quote(kind)}, which is no extension or kind of file that can be uploaded`,
  )

/** Such as `dk` for Danish, which is the code of the country. */
const strayLanguages = ({ languages }: Site): string[] =>
  languages.all.flatMap(({ code }) =>
    new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(code.slice(0, 2))
      ? []
      : `createWorker() has the language "${code}", which is no language's code`,
  )

/** A text by language is never shown under a code that the site lacks. */
const strayMessages = ({ languages }: Site, settings: SiteDefinition['settings'] = {}): string[] =>
  Object.entries(settings).flatMap(([block, values]) =>
    Object.entries(values).flatMap(([name, messages]) =>
      (isRecord(messages) && Object.values(messages).every((text) => typeof text === 'string')
        ? Object.keys(messages)
        : []
      )
        .filter(
          (key) =>
            /^[a-z]{2}(?:[-_]|$)/i.test(key) &&
            !languages.all.some(({ code }) => entryFor({ [key]: true }, code)),
        )
        .map(
          (key) =>
            `The setting "${name}" of "${block}" has a message for "${key}", which is none of the site's languages`,
        ),
    ),
  )

/** A field that only other templates have leaves the children in no order. */
const straySorts = (owner: string, site: Site, children: TreeRules['children'] = {}): string[] =>
  children.sort && children.templates?.every((name) => site.templates.has(name))
    ? (bindChildSort(site, children).warnings ?? []).map(
        (warning) => `${owner} has a bad sort for its children: ${warning}`,
      )
    : []

export function warningsFor({ site, definition }: Runtime): string[] {
  const strayTemplates = (owner: string, names: readonly string[] = []): string[] =>
    names.flatMap((name) =>
      site.templates.has(name)
        ? []
        : `${owner} names the template ${quote(name)}, which the site lacks${didYouMean(name, site.templates.keys())}`,
    )

  const warnings = [...site.templates.values()].flatMap(
    ({ name, definition, fields, children = {}, parents }) => {
      const owner = `The template "${name}"`
      return [
        strayKeys(owner, definition, TEMPLATE_KEYS),
        strayKeys(`${owner}, in children,`, children, 'templates sort'),
        unusedUpgrade(owner, definition),
        renderedByCopy.has(definition)
          ? `${owner} has no render, but its copy from with() has. Pass the copy to createWorker()`
          : [],
        strayTemplates(owner, [...(children.templates ?? []), ...(parents ?? [])]),
        straySorts(owner, site, children),
        Object.values(fields)
          .filter(isBlocksField)
          .flatMap(({ renderer }) =>
            strayKeys(`The renderer "${renderer.name}"`, renderer, RENDERER_KEYS),
          ),
        namedFields(fields).flatMap(([path, field]) => {
          const owner = `The field "${path}" of "${name}"`
          const named = restrictionsOf(site, field)
            .flatMap(({ where }) => conjuncts(where))
            .flatMap((each) => valuesOf(each, 'template') ?? [])
          return [
            ...strayKeys(owner, field.settings, FIELD_KEYS, true),
            ...strayTemplates(owner, named.map(String)),
            ...strayKinds(owner, field.settings),
            ...(field.settings.searchable && field.selectable === 'pages'
              ? [
                  `${owner} is searchable, which has no effect on a reference. Filter by it with within or a facet`,
                ]
              : []),
            ...(field.settings.shared && path.includes('.')
              ? [`${owner} is shared, which has no effect in a block`]
              : []),
          ]
        }),
      ].flat()
    },
  )
  const ofBlocks = site.blockTypes.flatMap((type) => [
    ...strayKeys(`The block "${type.name}"`, type, BLOCK_KEYS, true),
    ...unusedUpgrade(`The block "${type.name}"`, type),
  ])
  return [
    ...new Set([
      ...strayKeys('createWorker()', definition, SITE_KEYS),
      ...strayLanguages(site),
      ...strayMessages(site, definition.settings),
      ...warnings,
      ...ofBlocks,
    ]),
  ]
}
