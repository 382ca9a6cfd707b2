import * as v from 'valibot'
import type { Content } from '../../core/protocol/pages.ts'
import type { Target } from '../../core/schema/field.ts'
import { relinkFields } from '../../core/schema/field.ts'
import type { Language } from '../../core/schema/languages.ts'
import { languageName } from '../../core/schema/languages.ts'
import { pageSchema } from '../../core/schema/page-input.ts'
import type { PageRecord } from '../../core/schema/record.ts'
import { type Retarget, retargeting } from '../../core/schema/retarget.ts'
import { sharedNames } from '../../core/schema/shared-fields.ts'
import type { Site } from '../../core/schema/site.ts'
import { parentKey, pathOf } from '../../core/url/path.ts'
import { HttpError, oneOf, quote, refuseAny } from '../../core/utils/errors.ts'
import type { WriteContext } from '../../db/change-log.ts'
import type { Database } from '../../db/database.ts'
import { atRevisions, retryOnConflict } from '../../db/transaction.ts'
import { readMoved } from '../../serve/reads/moved-pages.ts'
import { readTargets } from '../../serve/reads/page-stubs.ts'
import { beginDraft, readPageWithDraft } from '../drafts/drafts.ts'
import { storedContent } from '../drafts/revisions.ts'
import { placeBelow } from '../pages/create-page.ts'
import { commitPage } from '../pages/save-page.ts'
import type { Translation } from '../reads/read-translations.ts'
import { readTranslations } from '../reads/read-translations.ts'
import { planPages } from '../write/plan.ts'
import { validateLeniently } from '../write/validate.ts'

export const translationSchema = v.strictObject({
  language: v.string(),
  /** By default the page's own. */
  title: v.optional(pageSchema.entries.title),
  /** By default from the title. */
  name: v.optional(pageSchema.entries.title),
})

export function languageNamed({ languages }: Site, code: string): Language {
  const language = languages.named(code)
  if (!language)
    refuseAny([
      {
        path: 'language',
        message: `Unknown language ${quote(code)}: ${oneOf(languages.all.map((each) => each.code))}`,
      },
    ])
  return language as Language
}

/** Every page that some contents point at, by id or key. */
function targetsOf(site: Site, contents: readonly Content[]): Target[] {
  const targets: Target[] = []
  for (const { template, fields } of contents) {
    relinkFields(
      site.fieldsOf(template),
      fields,
      retargeting((target) => void targets.push(target)),
    )
  }
  return targets
}

/** Points a content's references and links at translations, where there are any. Shared fields stay as they are. */
function pointedAt(site: Site, content: Content, find: Retarget): Content {
  const shared = sharedNames(site, content.template)
  const declared = Object.entries(site.fieldsOf(content.template)).filter(
    ([name]) => !shared.includes(name),
  )
  const fields = relinkFields(Object.fromEntries(declared), content.fields, retargeting(find))
  return { ...content, fields }
}

/** The code looks for home pages, regions and error pages by their keys. Any other goes below its parent's translation. */
async function keyOfTranslation(
  db: Database,
  page: PageRecord,
  language: Language,
  name: string,
  known: readonly Translation[],
): Promise<string> {
  const { languages, regionKeys, errorPageKeys } = db.site
  const isHome = languages.isHome(page.key)
  const moved = await readMoved(db, errorPageKeys)
  const named = [...regionKeys, ...errorPageKeys].find(
    (key) => (moved.get(key) ?? key) === page.key,
  )
  if (isHome || named) {
    const counterpart = languages.counterpart(named ?? page.key, language)
    const key = moved.get(counterpart) ?? counterpart
    if ((await readTargets(db, [key])).some(({ isReserved }) => !isReserved))
      throw new HttpError(409, `${pathOf(key)} exists already: link it as the translation`)
    if (!isHome && (await readTargets(db, [language.root])).length === 0)
      throw new HttpError(
        409,
        `There is no ${languageName(language.code)} home page yet: translate that first`,
      )
    return key
  }
  const above = parentKey(page.key) ?? '/'
  const parent =
    known.find(({ ofKey }) => ofKey === above)?.key ??
    ((languages.isHome(above) || above === '/') && language.root)
  const [stub] = parent ? await readTargets(db, [parent]) : []
  if (!stub)
    throw new HttpError(
      409,
      `The page above it, ${pathOf(above)}, has no ${languageName(language.code)} version yet: translate that first`,
    )
  const [key] = await placeBelow(db, stub.key, name)
  // Its name may be another language's path.
  return languages.at(key) === language ? key : (await placeBelow(db, stub.key, `${name}-1`))[0]
}

/** An unpublished copy of a page in another language, linked as a translation. */
export function translatePage(
  writer: WriteContext,
  id: number,
  given: v.InferOutput<typeof translationSchema>,
): Promise<PageRecord> {
  const { db } = writer
  const { site } = db
  const language = languageNamed(site, given.language)
  return retryOnConflict(async () => {
    const { page, draft: storedDraft } = await readPageWithDraft(db, id)
    // What visitors see is translated. A draft of that may never go out, and its shared values must not.
    const draft = page.status === 'unpublished' ? storedDraft : null
    const content = storedContent(page)
    const targets = [
      id,
      parentKey(page.key) ?? '/',
      ...targetsOf(site, [content, draft?.content ?? content]),
    ]
    const known = (await readTranslations(db, [...new Set(targets)])).filter(
      ({ key }) => site.languages.at(key) === language,
    )
    const existing = known.find(({ ofId }) => ofId === id)
    if (existing)
      throw new HttpError(
        409,
        `Its ${languageName(language.code)} version exists already: ${pathOf(existing.key)}`,
      )

    const title = given.title ?? page.title
    const path = await keyOfTranslation(db, page, language, given.name || title, known)
    const find = (own: Target) => (target: Target) =>
      target === id || target === page.key
        ? { id: own, key: path }
        : known.find(({ ofId, ofKey }) => target === ofId || target === ofKey)

    const input = {
      ...pointedAt(site, content, find(path)),
      title,
      path,
      status: 'unpublished' as const,
      translationOf: id,
      outdatedSince: page.outdatedSince || null,
    }
    const plan = await planPages(writer, [{ input, position: [] }], atRevisions([]))
    plan.expectations.push([page.key, id, page.rev, page.sort, page.access])
    await validateLeniently(plan)
    // A draft stays a draft, so that it is validated when it is published.
    return commitPage(plan, (record) =>
      draft
        ? [
            beginDraft(site, record, crypto.randomUUID(), writer.author, {
              ...pointedAt(site, draft.content, find(record.id)),
              title: given.title ?? draft.content.title,
            }),
          ]
        : [],
    )
  })
}
