import type { Context } from '../core/content/context.ts'
import type { RenderState } from '../core/content/render-state.ts'
import { currentFields, templateVersion, VERSION_KEY } from '../core/schema/page-version.ts'
import { concealingRules, withAccessTables } from '../core/selector/access-sql.ts'
import { keyOf } from '../core/url/path.ts'
import { own, type Stored } from '../core/utils/json.ts'
import { inArray, type Sql, sql } from '../core/utils/sql.ts'
import { isVersionOf, languageOf, originalOf } from '../serve/reads/languages.ts'
import { movedFrom } from '../serve/reads/moved-pages.ts'
import { isStaff } from '../serve/sessions/users.ts'
import type { ModuleContext } from './context.ts'

/** The core's rows, in a form that later releases keep. */
export interface CoreTables {
  /** `id`, `email`, `name`, `roles` as JSON, `is_staff` and `has_password`. */
  users: Sql
  /**
   * `id`, `path`, `title`, `template`, `status`, `sort`, `language`, `original_id`, and as JSON `access` and
   * `fields`. `concealing` has, also as JSON, the rules that someone must meet even to learn of the page.
   */
  pages: Sql
  /** The same for the page that a path in the code means, also once it was renamed. */
  pageAt(path: string): Sql
  /**
   * The same for the pages that have a value in a line of text, found by index. With `originals`, a
   * query that selects each `id` once, it looks only at those pages and their translations. It also has
   * `outdated_fields`, for `currentValues`.
   */
  pagesWith(field: string, originals?: Sql): Sql
  /** Some stored values of a row of `pagesWith` as its template sees them: upgraded, or else the field's default. */
  currentValues(page: { template: string; outdated_fields: string | null }, stored: Stored): Stored
  /** The same for the pages that have an `access` of their own. */
  restrictedPages: Sql
  /** The same for some originals and their translations. */
  versionsOf(originalIds: readonly number[]): Sql
}

/**
 * Users and pages as tables for a module's queries to join. They are read as an admin would read them.
 *
 * @example
 * sql`SELECT title, count FROM votes JOIN ${coreTables(ctx).pages} AS pages ON pages.id = page_id`
 */
export function coreTables(ctx: ModuleContext | Context): CoreTables {
  const site = '~site' in ctx ? ctx['~site'] : (ctx['~scope'].state as RenderState).site
  const concealing = withAccessTables(site, sql`SELECT ${concealingRules(site, sql`pages`)}`)
  const pagesFrom = (source: Sql, more = sql``): Sql => sql`(
    SELECT pages.id, pages.key AS path, title, pages.template, status, sort, ${languageOf(site, sql`pages`)} AS language,
      ${originalOf(sql`pages`)} AS original_id, access, fields, (${concealing}) AS concealing ${more}
    FROM ${source})`
  function outdatedFields(field: string): Sql {
    const versions = site.templatesWith(field).map((name) => [name, templateVersion(site, name)])
    return sql`, iif(coalesce(fields ->> ${VERSION_KEY}, 1) < ${JSON.stringify(Object.fromEntries(versions))} ->> ('$."' || pages.template || '"'),
      json_patch(fields, blocks), NULL) AS outdated_fields`
  }
  return {
    users: sql`(SELECT id, email, name, roles, ${isStaff()} AS is_staff, password IS NOT NULL AS has_password FROM users)`,
    pages: pagesFrom(sql`pages`),
    pageAt: (path) =>
      pagesFrom(sql`pages WHERE key = ${keyOf(path)} OR id IN (${movedFrom([keyOf(path)])})`),
    pagesWith: (field, originals) =>
      pagesFrom(
        sql`${
          originals
            ? sql`(${originals}) AS wanted CROSS JOIN pages ON ${isVersionOf(sql`pages`, sql`wanted.id`)} CROSS JOIN terms`
            : sql`terms INDEXED BY terms_by_value CROSS JOIN pages`
        } ON pages.id = page_id
        WHERE field = ${field} AND terms.template IN ${inArray(site.templatesWith(field))} AND is_indexed AND value > ''`,
        outdatedFields(field),
      ),
    currentValues({ template, outdated_fields: outdated }, stored) {
      const values = outdated ? currentFields(site, template, JSON.parse(outdated)) : stored
      const fields = site.fieldsOf(template)
      return Object.fromEntries(
        Object.keys(stored).map((name) => [
          name,
          own(values, name) ?? own(fields, name)?.settings.default,
        ]),
      )
    },
    versionsOf: (ids) =>
      pagesFrom(
        sql`pages WHERE translation_of IN ${inArray(ids)} OR (id IN ${inArray(ids)} AND translation_of IS NULL)`,
      ),
    restrictedPages: pagesFrom(sql`pages INDEXED BY pages_restricted WHERE access <> '[]'`),
  }
}
