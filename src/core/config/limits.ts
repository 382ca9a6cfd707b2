const MB = 1024 * 1024
/** Every limit that a user can meet. docs/deploying.md has the same table. */
export const limits = {
  documentBytes: MB,
  blocks: 5_000,
  blockDepth: 32,
  markupNesting: 100,
  /** SQLite reads JSON 1,000 deep. A draft is only text to it. */
  valueNesting: 900,
  draftNesting: 2_000,
  grants: 100,
  titleLength: 1_000,
  revisions: 100,
  /** A page's earlier drafts. */
  draftStates: 300,
  draftStateDays: 7,
  draftStateBytes: 10 * MB,
  bulkPages: 100,
  /** How often a tab says that it has a page open. */
  presenceSeconds: 15,

  nameLength: 128,
  pathDepth: 30,
  /** Percent-encoded. Leaves room for the origin within a sitemap's 2,048 characters. */
  pathLength: 1_800,
  segments: 20,
  pageNumber: 999,

  selectorLength: 2_000,
  selectorNesting: 4,
  selectorFields: 200,
  selectorSorts: 10,
  selectorResults: 1_000,
  /** Characters of a text field that selectors look at. */
  selectorText: 200_000,

  importBytes: 10 * MB,
  importPages: 1_000,
  /** An image is held in memory, and any other file is not. */
  uploadBytes: 20 * MB,
  fileBytes: 100 * MB,
  postBytes: 10 * MB,
  redirects: 50_000,
  variantPixels: 4_096,
  webhookBytes: MB,

  importDays: 30,
  /** Without a sign of life from the command. */
  exportMinutes: 15,
  jobBytes: 64 * 1024,

  passwordLength: 10,
  /** For set-up. Guesses at a token are not counted, as those at a password are. */
  adminTokenLength: 20,
  signInMinutes: 15,
  signInsByEmail: 10,
  signInsByAddress: 50,
  sessionDays: 30,
  linkDays: 7,
  resetMinutes: 60,
  previewDays: 30,

  /** The D1 rows that one client may read at a stretch, and the time in which they come back. */
  clientRows: 500_000,
  clientSeconds: 12 * 60 * 60,
  /** A client's requests that read at once, while its budget is full. */
  clientRequests: 20,
  /** Whose budgets an isolate remembers. */
  clients: 5_000,

  /** What one page may load before the log says so. */
  loadBytes: 4 * MB,
  memoryBytes: 32 * MB,
  cachedPageBytes: 8 * MB,
} as const

/** `1 MB`, for messages that name a limit. */
export const megabytes = (bytes: number): string => `${bytes / MB} MB`
