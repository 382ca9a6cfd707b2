import { signal } from '@preact/signals'
import { type Compact, expand } from '../../core/protocol/compact-schema.ts'
import type { ScreenLink } from '../../core/protocol/screens.ts'
import { either } from '../../core/schema/access.ts'
import type {
  FieldDescription,
  SiteDescription,
  TemplateDescription,
} from '../../core/schema/describe.ts'
import type { Label } from '../../core/schema/field.ts'
import { allows } from '../../core/schema/scope.ts'
import { own } from '../../core/utils/json.ts'
import { api } from './api.ts'
import { session } from './session.ts'

type Schema = SiteDescription & { screens: ScreenLink[]; signInPath?: string }

export const site = signal<Schema>({
  screens: [],
  templates: [],
  fields: [],
  roles: [],
  timeZone: 'UTC',
  imageClasses: {},
})

/** The grants that modules offer, such as that of a product's buyers. */
export const grantTitles = signal<Readonly<Record<string, string>>>({})

export async function loadGrantTitles(): Promise<void> {
  grantTitles.value = await api('GET', '/grants')
}

export const titleOfGrant = (grant: string): string => own(grantTitles.value, grant) ?? grant

export const describeRule = (grants: readonly string[]): string => either(grants.map(titleOfGrant))

export const allowedScreens = (): ScreenLink[] =>
  site.value.screens.filter(({ access }) => allows(session.value.scope, access))

export async function loadSite(): Promise<Schema> {
  // A module that is down must not keep anyone from editing.
  loadGrantTitles().catch(() => {})
  site.value = expand(await api<Compact<Schema>>('GET', '/schema?brief=true&compact=true'))
  return site.value
}

export const templateNamed = (name: string): TemplateDescription | undefined =>
  site.value.templates.find((template) => template.name === name)

export const pageTemplates = (): TemplateDescription[] =>
  site.value.templates.filter(({ region }) => !region)

/** In the first of the browser's languages that it has. */
export function translate(label: Label | undefined): string {
  if (typeof label !== 'object') return label ?? ''
  const codes = navigator.languages.flatMap((code) => [code, code.split('-')[0] ?? code])
  return codes.map((code) => label[code]).find(Boolean) ?? Object.values(label)[0] ?? ''
}

/** `see_also` and `seeAlso` become "See also". */
export const humanize = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])|[_-]/g, '$1 $2')
    .toLowerCase()
    .replace(/^./, (first) => first.toUpperCase())

export const labelOf = ({ label, name }: FieldDescription): string =>
  translate(label) || humanize(name)

export const titleOf = ({ title, name }: { title: Label; name: string }): string =>
  title === name ? humanize(name) : translate(title)
