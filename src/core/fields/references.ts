import * as v from 'valibot'
import type { Scope } from '../content/graph.ts'
import { nullPage } from '../content/null-page.ts'
import type { Page } from '../content/page.ts'
import { PageList } from '../content/page-list.ts'
import {
  type Field,
  type FieldArgument,
  type FieldSettings,
  settingsOf,
  type Target,
} from '../schema/field.ts'
import {
  type LazyTemplateList,
  type PageOf,
  type TemplateList,
  templateNames,
} from '../schema/template-names.ts'
import type { ValuePath } from '../schema/validation.ts'

/**
 * The settings of `field.page` and `field.pages`. A write is refused if it adds a reference that
 * breaks `templates`, `parent` or `selector`, or that points at its own page. The error names the
 * target.
 */
export interface ReferenceSettings<Templates extends LazyTemplateList = LazyTemplateList>
  extends FieldSettings<never> {
  /**
   * Accepts only pages with one of these templates, and types the targets' `fields`. Use a function
   * for a template that is defined further on, or for the field's own template.
   *
   * A target that later gets another template reads as absent, and the impact report and
   * `flexedge check` say so. Names as strings also work. They are untyped, and keep showing such a
   * target.
   *
   * @example
   * field.page({ templates: [author] })
   * field.pages({ templates: () => [post] })
   */
  templates?: Templates
  /**
   * Accepts only pages below the page at this path.
   *
   * @example
   * field.page({ parent: '/people/' })
   */
  parent?: string
  /**
   * Accepts only pages that match this selector.
   *
   * @example
   * field.pages({ selector: 'template=product, price>0' })
   */
  selector?: string
  /**
   * Lets previews show unpublished targets. Visitors never get them.
   *
   * @example
   * field.pages({ templates: [post], allowUnpublished: true })
   */
  allowUnpublished?: boolean
  /**
   * Lets editors create a target from the field. The new page goes below `parent`, with the first
   * of `templates`.
   *
   * @example
   * field.pages({ templates: ['tag'], parent: '/tags/', addable: true })
   */
  addable?: boolean
  /**
   * Returns the target's translation into the visitor's language, where that is published. It
   * applies on the page being served and in its regions.
   *
   * @example
   * field.page({ label: 'Contact page', localized: true })
   */
  localized?: boolean
  /**
   * Refuses a target that leads back to the page through `acyclic` fields. A block that includes
   * other pages needs this.
   *
   * @example
   * field.page({ label: 'Page to include', acyclic: true })
   */
  acyclic?: boolean
}

/** The settings of `field.page`. */
export interface PageSettings<Templates extends LazyTemplateList = LazyTemplateList>
  extends ReferenceSettings<Templates> {
  /**
   * Returns an empty page in place of null. Its id is 0, its texts are empty, and it has no fields.
   *
   * @example
   * field.page({ parent: '/people/', nullPage: true })
   */
  nullPage?: boolean
}

/**
 * An interface, whose `fields` TypeScript works out only where they are read. @hidden To its users,
 * it is a `Page`.
 */
export interface LazyPage<List> extends Page<unknown> {
  readonly fields: List extends () => infer Templates ? PageOf<Templates>['fields'] : never
}

type Referenced<Templates> = Templates extends TemplateList
  ? PageOf<Templates>
  : LazyPage<Templates>

/** The null page has no fields. */
type OrNullPage<Templates> = Templates extends readonly string[]
  ? Page
  : Referenced<Templates> | Page<Partial<Record<string, never>>>

const EXPECTED = 'Expected the id of a page, or its path such as "/about/"'

export const targetSchema = v.union(
  [v.pipe(v.number(), v.safeInteger(EXPECTED)), v.pipe(v.string(), v.startsWith('/', EXPECTED))],
  EXPECTED,
)

const isTarget = (value: unknown): value is Target =>
  Number.isSafeInteger(value) || (typeof value === 'string' && value.startsWith('/'))

/** A field may have changed between one page and many. */
const idsIn = (stored: unknown): number[] => [stored].flat().filter((id) => typeof id === 'number')

/** Whether a field can give a page with this template. It has promised the types of those that it was given as more than names. */
export function acceptsTemplate({ templates = [] }: ReferenceSettings, name: string): boolean {
  const areNames = Array.isArray(templates) && templates.every((each) => typeof each === 'string')
  return areNames || templateNames(templates).includes(name)
}

function targetOf(id: number, settings: ReferenceSettings, scope: Scope): Page | undefined {
  const { localized, allowUnpublished, templates } = settings
  const typed = (page: Page | undefined): Page | undefined =>
    page && templates && !acceptsTemplate(settings, page.template) ? undefined : page
  return (
    (localized && typed(scope.translation?.(id))) || typed(scope.reference(id, allowUnpublished))
  )
}

function referenceField<Value>(
  type: string,
  settings: ReferenceSettings,
  schema: v.GenericSchema,
  read: Field<Value>['read'],
): Field<Value> {
  const field: Field<Value> = {
    type,
    settings,
    schema,
    read,
    selectable: 'pages',
    remake: (changed) =>
      type === 'page' ? page(changed as PageSettings) : pages(changed as ReferenceSettings),
    relink(stored, linker, steps, name) {
      const replace = (target: unknown, way: ValuePath): unknown =>
        linker.page && isTarget(target) ? linker.page({ target, steps: way, name, field }) : target
      if (!Array.isArray(stored)) return replace(stored, steps)
      const targets = stored
        .map((target, index) => replace(target, [...steps, index]))
        .filter((target) => target !== null)
      // As in ProcessWire, the later of two mentions counts.
      return [...new Set(targets.reverse())].reverse()
    },
  }
  return field
}

/**
 * A reference to one page, written as its id or path. Templates get the page, or null if the field
 * is empty or the target is unpublished. An unpublished target stays stored.
 *
 * @example
 * field.page({ label: 'Author', templates: [author] })
 */
export function page<const Templates extends LazyTemplateList = readonly string[]>(
  settings: PageSettings<Templates> & { nullPage: true },
): Field<OrNullPage<Templates>>
export function page<const Templates extends LazyTemplateList = readonly string[]>(
  settings?: FieldArgument<PageSettings<Templates>>,
): Field<Referenced<Templates> | null>
export function page(argument?: FieldArgument<PageSettings>): Field {
  const settings = settingsOf(argument)
  return referenceField('page', settings, targetSchema, (stored, scope) => {
    const id = typeof stored === 'number' ? stored : idsIn(stored)[0]
    const found = id === undefined ? undefined : targetOf(id, settings, scope)
    return found ?? (settings.nullPage ? nullPage() : null)
  })
}

/**
 * References to several pages, written as a list of ids or paths. Templates get a `PageList` in the
 * editor's order. Unpublished targets stay stored but are left out. If a page is listed twice, the
 * later mention counts.
 *
 * @example
 * field.pages({ label: 'Related posts', templates: [post] })
 */
export function pages<const Templates extends LazyTemplateList = readonly string[]>(
  settings?: FieldArgument<ReferenceSettings<Templates>>,
): Field<PageList<Referenced<Templates>>>
export function pages(argument?: FieldArgument<ReferenceSettings>): Field {
  const settings = settingsOf(argument)
  return referenceField(
    'pages',
    settings,
    v.array(targetSchema),
    (stored, scope) =>
      new PageList(
        idsIn(stored).map((id) => targetOf(id, settings, scope)),
        scope,
      ),
  )
}
