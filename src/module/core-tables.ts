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
  /**
   * The users, with the columns `id`, `email`, `name`, `roles` (JSON), `is_staff` and
   * `has_password`. A restore can give a user another id, so store the address in your own tables.
   * A trigger on the table `users` can follow changes to it.
   *
   * @example
   * sql`SELECT email FROM ${coreTables(ctx).users} WHERE NOT is_staff`
   */
  users: Sql
  /**
   * The pages, with the columns `id`, `path`, `title`, `template`, `status`, `sort`, `language` and
   * `original_id`, and the JSON columns `access`, `fields` and `concealing`.
   *
   * `fields` holds the stored values, without a template's `upgrade` or the fields' defaults.
   * `concealing` holds lists of grants. A visitor needs one grant from each list to learn that the
   * page exists.
   *
   * @example
   * sql`SELECT path, fields ->> 'price' AS price FROM ${coreTables(ctx).pages} WHERE id = ${12}`
   */
  pages: Sql
  /**
   * Returns the row of `pages` for the page at a path, or for the page that has moved from there.
   *
   * @example
   * sql`SELECT id, path FROM ${coreTables(ctx).pageAt('/shop/')}`
   */
  pageAt(path: string): Sql
  /**
   * Returns the rows of `pages` that have a value in a `field.text`, found by index. The rows also
   * have the column `outdated_fields`, for `currentValues`. `originals` is a query that selects
   * each `id` once. It limits the search to those pages and their translations.
   *
   * @example
   * sql`SELECT id, fields ->> 'code' AS code FROM ${coreTables(ctx).pagesWith('code')}`
   */
  pagesWith(field: string, originals?: Sql): Sql
  /**
   * Returns stored values as the page's template sees them: upgraded, or else the field's default.
   * Pass a row of `pagesWith` that has the columns `template` and `outdated_fields`.
   *
   * @example
   * type Row = { template: string; outdated_fields: string | null; code: string }
   * const codeOf = (row: Row) => coreTables(ctx).currentValues(row, { code: row.code }).code
   */
  currentValues(page: { template: string; outdated_fields: string | null }, stored: Stored): Stored
  /**
   * The rows of `pages` that have an `access` of their own, found by index.
   *
   * @example
   * sql`SELECT path, access FROM ${coreTables(ctx).restrictedPages}`
   */
  restrictedPages: Sql
  /**
   * Returns the rows of `pages` for some originals and their translations, found by index.
   *
   * @example
   * sql`SELECT language, path FROM ${coreTables(ctx).versionsOf([12])}`
   */
  versionsOf(originalIds: readonly number[]): Sql
}

/**
 * Returns the site's users and pages as tables for your queries to join. It works in a module and
 * in the `load` of a template or a block. The rows are read with an admin's rights.
 *
 * @example
 * sql`SELECT title, count FROM poll_votes JOIN ${coreTables(ctx).pages} AS pages ON pages.id = page_id`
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
