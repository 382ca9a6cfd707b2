/** An old key leads to its page's id, not to another key, so redirects can neither chain nor loop. */

import type { Site } from '../../core/schema/site.ts'
import { inArray, type Sql, sql } from '../../core/utils/sql.ts'
import { hasUrl } from '../../serve/reads/rows.ts'

/** Whether a key is free for a redirect to this page. */
export const takesRedirect = (site: Site, key: Sql, id: Sql): Sql =>
  sql`NOT EXISTS (SELECT 1 FROM (SELECT ${key} AS old, ${id} AS target) CROSS JOIN pages ON pages.key = old
    WHERE pages.id = target OR ${hasUrl(site)})`

/**
 * For pages that are about to leave their keys. One that nobody could see takes no key from an older
 * redirect, and none of an error page, whose role would follow it.
 */
export const addRedirects = (site: Site, leaving: Sql): Sql => sql`
  INSERT OR REPLACE INTO redirects (key, page_id) SELECT key, id FROM pages
  WHERE ${leaving} AND (${hasUrl(site)} OR (key NOT IN (SELECT key FROM redirects) AND key NOT IN ${inArray(site.errorPageKeys)}))`

/** A redirect lasts until a page is served at its key, or its own page is back there. */
export const endRedirects = (site: Site, arrived: Sql): Sql => sql`
  DELETE FROM redirects WHERE key IN (
    SELECT pages.key FROM pages CROSS JOIN redirects USING (key)
    WHERE ${arrived} AND (page_id = pages.id OR ${hasUrl(site)}))`
