/** A template's `children` and `parents`. The editor asks the same of the site's description. */

import { quote } from '../utils/errors.ts'
import type { Site } from './site.ts'

/** With the templates by name. @hidden A template's `children` and `parents` are in the reference. */
export interface TreeRules {
  children?: { templates?: readonly string[]; sort?: string }
  parents?: readonly string[]
}

export interface Placed extends TreeRules {
  name: string
}

/** Why a page with one template cannot stand below a page with another, if it cannot. */
export function misplacement(child: Placed, parent: Placed): string | undefined {
  const allowed = parent.children?.templates
  const what = `A page with the template ${quote(child.name)} cannot stand below one with ${quote(parent.name)}`
  if (allowed && !allowed.includes(child.name))
    return `${what}, which accepts ${allowed.map(quote).join(' or ') || 'no children'}`
  if (child.parents && !child.parents.includes(parent.name))
    return `${what}: ${child.parents.length > 0 ? `its parent must have ${child.parents.map(quote).join(' or ')}` : 'it is for the home page'}`
  return undefined
}

/** The same by their names. Regions and languages' home pages stand outside the rules. */
export function misplacementIn(
  site: Site,
  key: string,
  child: string,
  parent: string | null | undefined,
): string | undefined {
  const placed = (name: string): Placed => site.templates.get(name) ?? { name }
  return parent && !site.languages.isHome(key) && !site.templates.get(child)?.regionKey
    ? misplacement(placed(child), placed(parent))
    : undefined
}
