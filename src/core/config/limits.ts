const MB = 1024 * 1024
/**
 * The limits that a user can meet. docs/reference/limits.md is generated from these comments: the first
 * sentence is a limit's heading, and its example is plain text.
 */
export const limits = {
  /**
   * Size of a page or a draft. This counts its JSON, without images and files.
   * @example A PUT of a 2 MB page is refused with 413.
   */
  documentBytes: MB,
  /**
   * Blocks on a page. All of its blocks fields count together.
   * @example A page with 6,000 blocks is refused with 422.
   */
  blocks: 5_000,
  /**
   * Depth of nested blocks.
   * @example A block with "depth": 40 is refused with 422.
   */
  blockDepth: 32,
  /**
   * Depth of elements in rich text.
   * @example Text inside 200 nested <blockquote> elements is refused with 422.
   */
  markupNesting: 100,
  /**
   * Depth of lists and objects in a field. SQLite reads JSON only 1,000 levels deep.
   * @example A value inside 950 nested arrays is refused with 422.
   */
  valueNesting: 900,
  /**
   * Depth of lists and objects in a draft. SQLite stores a draft as plain text.
   * @example A draft with 950 nested arrays is saved, but cannot be published.
   */
  draftNesting: 2_000,
  /**
   * Roles and grants in a page's access.
   * @example An "access" list with 150 roles is refused with 422.
   */
  grants: 100,
  /**
   * Length of a title.
   * @example A title of 1,200 characters is refused with 422.
   */
  titleLength: 1_000,
  /**
   * Revisions kept for each page.
   * @example Once revision 150 is saved, revision 50 is gone.
   */
  revisions: 100,
  /**
   * Earlier drafts kept for each page. Small steps are dropped first.
   * @example After a long day's editing, the history no longer has every small step.
   */
  draftStates: 300,
  /**
   * Age of earlier drafts.
   * @example A draft that was overwritten two weeks ago cannot be restored.
   */
  draftStateDays: 7,
  /**
   * Total size of a page's earlier drafts.
   * @example A page of 500 KB keeps about 20 earlier drafts.
   */
  draftStateBytes: 10 * MB,
  /**
   * Pages in one bulk change.
   * @example The editor publishes 250 selected pages in three requests.
   */
  bulkPages: 100,
  /**
   * Interval at which an open page is reported. Other editors see from this who is at work.
   * @example After three missed reports, a tab no longer counts as open.
   */
  presenceSeconds: 15,

  /**
   * Length of a name in a path. It applies to URL segments too.
   * @example A page with a name of 200 characters is refused with 422.
   */
  nameLength: 128,
  /**
   * Names in a path.
   * @example A page 40 levels below the home page is refused with 422.
   */
  pathDepth: 30,
  /**
   * Length of a percent-encoded path. That leaves room for the origin within the 2,048 characters
   * that a sitemap allows.
   * @example A path with 250 Chinese characters encodes to 2,250, and is refused with 422.
   */
  pathLength: 1_800,
  /**
   * URL segments after a page's path.
   * @example A URL with 25 segments after /shop/ gets 404.
   */
  segments: 20,
  /**
   * Highest page number of a list.
   * @example Page 1000 of a list gets 404.
   */
  pageNumber: 999,

  /**
   * Length of a selector. Interpolated values do not count.
   * @example A selector that spells out 1,000 ids throws a SelectorError. Interpolate the list.
   */
  selectorLength: 2_000,
  /**
   * Nesting in a selector. References that it follows count too.
   * @example next.next.next.next.next.title=x, where next is a page field, throws a SelectorError.
   */
  selectorNesting: 4,
  /**
   * Fields named in a selector.
   * @example A selector with 250 comparisons throws a SelectorError.
   */
  selectorFields: 200,
  /**
   * Sort keys in a selector.
   * @example A selector with 12 sort= clauses throws a SelectorError.
   */
  selectorSorts: 10,
  /**
   * Results of a selector.
   * @example limit=5000 throws a SelectorError. Read the list in parts, with start=.
   */
  selectorResults: 1_000,
  /**
   * Text that selectors compare. They look only at the start of a longer field.
   * @example body*=oak misses an "oak" that first occurs after 250,000 characters.
   */
  selectorText: 200_000,

  /**
   * Size of an import request. The same limit applies to the translations in which one write
   * changes shared fields.
   * @example A 15 MB request is refused with 413. flexedge import splits it for you.
   */
  importBytes: 10 * MB,
  /**
   * Pages in an import request.
   * @example A request with 1,500 pages is refused with 413. flexedge import splits it for you.
   */
  importPages: 1_000,
  /**
   * Size of an image. It applies to any file that is sent in a form too, because both are held in
   * memory.
   * @example A 25 MB photo is refused with 413.
   */
  uploadBytes: 20 * MB,
  /**
   * Size of any other file.
   * @example A 150 MB video is refused with 413.
   */
  fileBytes: 100 * MB,
  /**
   * Size of a POST to a page.
   * @example A form with a 15 MB attachment is refused with 413.
   */
  postBytes: 10 * MB,
  /**
   * Redirects on a site.
   * @example A list of 60,000 is refused. One prefix such as /old/* can replace many.
   */
  redirects: 50_000,
  /**
   * Width and height of a resized image.
   * @example size(6000) of an 8,000-pixel landscape photo is 4,096 pixels wide.
   */
  variantPixels: 4_096,
  /**
   * Size of a purge request or webhook.
   * @example A 2 MB list of paths is refused with 413.
   */
  webhookBytes: MB,

  /**
   * Time in which an import can be undone.
   * @example flexedge undo no longer finds last quarter's import.
   */
  importDays: 30,
  /**
   * Time that an export may be idle.
   * @example An export whose computer slept for an hour fails. Run it again.
   */
  exportMinutes: 15,
  /**
   * Size of a module's job.
   * @example Queueing a 100 KB job throws. Store the data in a table, and queue the row's id.
   */
  jobBytes: 64 * 1024,

  /**
   * Minimum length of a password.
   * @example The password "hunter2" is refused with 422.
   */
  passwordLength: 10,
  /**
   * Minimum length of the admin token. It is checked when you create the first admin. Unlike wrong
   * passwords, wrong tokens are not rate-limited.
   * @example With ADMIN_TOKEN=secret, creating the first admin is refused with 422.
   */
  adminTokenLength: 20,
  /**
   * Period in which wrong passwords are counted.
   * @example A locked account can try again when the period ends. A one-time link works at once.
   */
  signInMinutes: 15,
  /**
   * Wrong passwords for one account.
   * @example The 11th attempt for ada@example.com gets 429.
   */
  signInsByEmail: 10,
  /**
   * Wrong passwords from one client. A client is an IPv4 address or an IPv6 /64.
   * @example The 51st attempt from one address gets 429, whichever account it is for.
   */
  signInsByAddress: 50,
  /**
   * Lifetime of a session.
   * @example An editor who signed in six weeks ago has to sign in again.
   */
  sessionDays: 30,
  /**
   * Lifetime of a one-time link from an admin.
   * @example An invitation that is opened after two weeks gets 401.
   */
  linkDays: 7,
  /**
   * Lifetime of a reset link that a user asks for.
   * @example A link that is opened the next day gets 401.
   */
  resetMinutes: 60,
  /**
   * Longest lifetime of a preview link.
   * @example A request for a link with "hours": 1000 is refused with 422.
   */
  previewDays: 30,

  /**
   * D1 rows that one client may read. Each isolate counts for itself. The option `rateLimit`
   * changes this.
   * @example A crawler that has used its budget gets 429 with Retry-After.
   */
  clientRows: 500_000,
  /**
   * Time in which a client's budget refills. The option `rateLimit` changes this.
   * @example Six hours after its budget ran out, a client has half of it back.
   */
  clientSeconds: 12 * 60 * 60,
  /**
   * Requests of one client that read at once. Fewer do as its budget runs low.
   * @example Of 30 parallel uncached requests, 10 wait, for five seconds at most.
   */
  clientRequests: 20,
  /**
   * Clients whose budgets an isolate remembers.
   * @example A client that the isolate has forgotten starts with a full budget.
   */
  clients: 5_000,

  /**
   * Data that a page loads without a warning.
   * @example A list that loads 6 MB still renders, and the log names the heaviest fields.
   */
  loadBytes: 4 * MB,
  /**
   * Size of an isolate's memory cache.
   * @example When the cache is full, pages are dropped, and are rendered again when needed.
   */
  memoryBytes: 32 * MB,
  /**
   * Size of one page in the memory cache.
   * @example A 10 MB page is served, but is not kept in memory.
   */
  cachedPageBytes: 8 * MB,
} as const

/** `1 MB`, for messages that name a limit. */
export const megabytes = (bytes: number): string => `${bytes / MB} MB`
