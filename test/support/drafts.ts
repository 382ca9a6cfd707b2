/** Saves a draft over whatever there is, and gives its version. */
export async function saveDraft(site, path, changes) {
  const { id } = await site.read(path)
  const { page, draft } = await site.call('GET', `/drafts/${id}`)
  const { template, title, fields } = draft?.content ?? page
  const version = crypto.randomUUID()
  await site.call('PUT', `/drafts/${id}`, {
    version,
    replaces: [draft?.version ?? null],
    baseRev: page.rev,
    content: { template, title, ...changes, fields: { ...fields, ...changes.fields } },
  })
  return version
}

export const workOn = async (site, path) =>
  site.call('GET', `/drafts/${(await site.read(path)).id}`)

export async function schedule(site, path, changes) {
  const version = await saveDraft(site, path, changes)
  const at = new Date(Date.now() + 3_600_000).toISOString()
  await site.call('POST', `/drafts/${(await site.read(path)).id}/publish`, { version, at })
}

export const rowsRead = async (site, action) =>
  (await site.calls(action)).reduce((sum, call) => sum + call.rowsRead, 0)
