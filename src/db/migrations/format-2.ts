// No step rewrites all pages: that could pass the 30 seconds that D1 gives a batch.

const ACCESS = [
  ...['pages', 'trash', 'imported'].map(
    (table) => `ALTER TABLE ${table} ADD COLUMN access TEXT NOT NULL DEFAULT '[]'`,
  ),
  // The rules that it had from its ancestors, which may be gone when it returns.
  "ALTER TABLE trash ADD COLUMN inherited TEXT NOT NULL DEFAULT '[]'",
  "CREATE INDEX pages_restricted ON pages (id) WHERE access <> '[]'",
  "CREATE INDEX pages_restricted_branches ON pages (key) WHERE access <> '[]' AND child_count > 0",
  'CREATE INDEX pages_branches ON pages (key) WHERE child_count > 0',
  'CREATE INDEX pages_branches_by_template ON pages (template, key) WHERE child_count > 0',
  'CREATE TABLE private_types (kind TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (kind, name)) STRICT, WITHOUT ROWID',
  `INSERT OR IGNORE INTO private_types
    SELECT 'item', value ->> 0 FROM shapes, json_each(shape, '$[1]') WHERE value ->> 2`,
]

/** Null on a page that is not unpublished means that it was published as it was created. */
const FIRST_PUBLISHING = [
  ...['pages', 'trash'].flatMap((table) => [
    `ALTER TABLE ${table} ADD COLUMN published INTEGER`,
    `UPDATE ${table} SET published = iif(
        (SELECT status FROM revisions WHERE page_id = id ORDER BY rev LIMIT 1) <> 'unpublished', created,
        (SELECT min(saved) FROM revisions WHERE page_id = id AND status <> 'unpublished'))
      WHERE id IN (SELECT page_id FROM revisions WHERE status = 'unpublished')`,
  ]),
  `INSERT OR REPLACE INTO terms SELECT id, 'published', template, 1,
    coalesce(published, iif(status = 'unpublished', NULL, created)), NULL FROM pages`,
]

const DERIVED = [
  "ALTER TABLE texts ADD COLUMN teaser TEXT NOT NULL DEFAULT ''",
  // Lets a batch find the rows that it has changed.
  'ALTER TABLE texts ADD COLUMN batch TEXT',
  // Of its tokens, which the search table cannot give back.
  'ALTER TABLE texts ADD COLUMN digest TEXT',
  `CREATE TABLE indexed (
    page_id INTEGER PRIMARY KEY REFERENCES pages (id) ON DELETE CASCADE,
    shape TEXT NOT NULL,
    digest TEXT
  ) STRICT`,
  // While two deploys overlap, a template has several.
  'ALTER TABLE shapes RENAME TO old_shapes',
  'CREATE TABLE shapes (template TEXT NOT NULL, shape TEXT NOT NULL, PRIMARY KEY (template, shape)) STRICT, WITHOUT ROWID',
  "INSERT INTO shapes SELECT DISTINCT template, 'format 1' FROM pages",
  'DROP TABLE old_shapes',
  // Format 1 recorded only the first link of a text, and indexed what is under private items.
  "INSERT OR REPLACE INTO outbox SELECT 'index', id, (SELECT coalesce(max(seq), 0) FROM changes) FROM pages",
  `CREATE TABLE failed_jobs (
    lane TEXT NOT NULL,
    job TEXT NOT NULL,
    error TEXT NOT NULL,
    failures INTEGER NOT NULL,
    retry_at INTEGER NOT NULL,
    PRIMARY KEY (lane, job)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX failed_jobs_by_time ON failed_jobs (retry_at)',
  // For a webhook's subscriber: how long its last answer took, and whether it wants no more.
  'ALTER TABLE lanes ADD COLUMN answer_ms INTEGER',
  'ALTER TABLE lanes ADD COLUMN disabled INTEGER NOT NULL DEFAULT 0',
]

const DRAFTS = [
  // `ended` is when another state took its place. `content` is last, so that thinning never reads it.
  `CREATE TABLE draft_history (
    id INTEGER PRIMARY KEY,
    page_id INTEGER NOT NULL,
    saved INTEGER NOT NULL,
    ended INTEGER NOT NULL,
    author TEXT NOT NULL,
    precedes_loss INTEGER NOT NULL,
    content TEXT NOT NULL
  ) STRICT`,
  'CREATE INDEX draft_history_by_page ON draft_history (page_id)',
  `CREATE TRIGGER trashed_history_ended AFTER DELETE ON trash WHEN old.id NOT IN (SELECT id FROM pages) BEGIN
    DELETE FROM draft_history WHERE page_id = old.id;
  END`,
  `CREATE TABLE draft_words (
    page_id INTEGER PRIMARY KEY REFERENCES drafts (page_id) ON DELETE CASCADE,
    version TEXT NOT NULL,
    words TEXT NOT NULL
  ) STRICT`,
  `CREATE TABLE presence (
    page_id INTEGER NOT NULL,
    tab TEXT NOT NULL,
    name TEXT NOT NULL,
    expires INTEGER NOT NULL,
    PRIMARY KEY (page_id, tab)
  ) STRICT, WITHOUT ROWID`,
  "CREATE INDEX pages_unpublished ON pages (modified) WHERE status = 'unpublished'",
]

const EDITING = [
  // A redirect now outlasts an unpublished page at its key, and a schedule a stay in the trash.
  'DROP TRIGGER page_added',
  `CREATE TRIGGER page_added AFTER INSERT ON pages BEGIN
    UPDATE pages SET child_count = child_count + 1 WHERE id = new.parent_id;
    UPDATE counters SET value = value + 1 WHERE name = 'listed' AND new.listed;
    DELETE FROM promises WHERE key = new.key;
  END`,
  'DROP TRIGGER page_deleted',
  `CREATE TRIGGER page_deleted AFTER DELETE ON pages BEGIN
    UPDATE pages SET child_count = child_count - 1 WHERE id = old.parent_id;
    UPDATE counters SET value = value - 1 WHERE name = 'listed' AND old.listed;
    INSERT OR REPLACE INTO graves VALUES (old.key, old.rev);
    DELETE FROM drafts WHERE page_id = old.id AND old.id NOT IN (SELECT id FROM trash);
    DELETE FROM revisions WHERE page_id = old.id AND old.id NOT IN (SELECT id FROM trash);
    DELETE FROM draft_history WHERE page_id = old.id AND old.id NOT IN (SELECT id FROM trash);
    DELETE FROM credentials WHERE page_id = old.id;
    DELETE FROM failed_jobs WHERE lane = 'index' AND job = CAST(old.id AS TEXT);
  END`,
  'CREATE INDEX trash_by_parent ON trash (parent_id)',
  // For a preview link that was made without a draft: the one revision that it shows.
  'ALTER TABLE credentials ADD COLUMN page_rev INTEGER',
  `UPDATE credentials SET page_rev = coalesce((
      SELECT max(rev) FROM revisions WHERE revisions.page_id = credentials.page_id AND saved <= credentials.created), 0)
    WHERE kind = 'preview' AND page_id NOT IN (SELECT page_id FROM drafts)`,
]

const BACKUPS = [
  'ALTER TABLE imported ADD COLUMN was_trashed INTEGER NOT NULL DEFAULT 0',
  // The pages that a restore has moved, each with its parent and name before and after.
  `CREATE TABLE imported_moves (
    import_id INTEGER NOT NULL REFERENCES imports (id) ON DELETE CASCADE,
    page_id INTEGER NOT NULL,
    is_displaced INTEGER NOT NULL,
    old_parent INTEGER,
    old_key TEXT NOT NULL,
    new_parent INTEGER,
    new_key TEXT NOT NULL,
    UNIQUE (import_id, page_id)
  ) STRICT`,
  // By these numbers a site knows the backups that have its pages, and those that have its users.
  'INSERT INTO counters SELECT value, abs(random() % 281474976710656) FROM json_each(\'["site", "accounts"]\')',
]

/** Tables that format 1 made, and that a module now takes over. */
export const LEFT_TO_MODULES: readonly string[] = ['sync', 'synced']

const MODULES = [
  // With its statements, a step tells which tables are a module's even after that has left the code.
  `CREATE TABLE module_migrations (
    module TEXT NOT NULL,
    version INTEGER NOT NULL,
    statements TEXT NOT NULL,
    PRIMARY KEY (module, version)
  ) STRICT`,
  // A backup's rows for a module, until all have arrived.
  `CREATE TABLE staged_rows (
    import_id INTEGER NOT NULL REFERENCES imports (id) ON DELETE CASCADE,
    module TEXT NOT NULL,
    position INTEGER NOT NULL,
    table_name TEXT NOT NULL,
    cells TEXT NOT NULL,
    PRIMARY KEY (import_id, module, position)
  ) STRICT`,
  // What happened to each page, for outgoing webhooks.
  'ALTER TABLE changes ADD COLUMN pages TEXT',
]

const MEDIA = [
  // `owners` names the item that has it and those that that is indented under, as `private_items` does.
  `CREATE TABLE media_uses (
    media_id TEXT NOT NULL,
    page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE,
    field TEXT NOT NULL,
    owners TEXT NOT NULL,
    is_hidden INTEGER NOT NULL,
    PRIMARY KEY (media_id, page_id, field, owners, is_hidden)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX media_uses_by_page ON media_uses (page_id)',
  'ALTER TABLE media ADD COLUMN was_restricted INTEGER NOT NULL DEFAULT 0',
  'ALTER TABLE media ADD COLUMN focus TEXT',
]

const REDIRECT_RULES = [
  // `source` is as it was written. `page_id` may name a deleted page.
  `CREATE TABLE redirect_rules (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    path TEXT NOT NULL,
    query TEXT NOT NULL,
    source TEXT NOT NULL,
    address TEXT,
    page_id INTEGER,
    status INTEGER NOT NULL,
    import_id INTEGER,
    UNIQUE (path, query)
  ) STRICT`,
]

const TRANSLATIONS = [
  ...['pages', 'trash'].flatMap((table) => [
    // The original's id, which names the set of translations even after that page is gone.
    `ALTER TABLE ${table} ADD COLUMN translation_of INTEGER`,
    `ALTER TABLE ${table} ADD COLUMN outdated_since INTEGER NOT NULL DEFAULT 0`,
    `CREATE INDEX ${table}_by_original ON ${table} (translation_of) WHERE translation_of IS NOT NULL`,
  ]),
  // The column comes after `blocks`, past which a sitemap must not have to read.
  'CREATE INDEX pages_translated ON pages (id, translation_of) WHERE translation_of IS NOT NULL',
  'ALTER TABLE imported ADD COLUMN translation_of INTEGER',
]

export const FORMAT_2 = [
  ACCESS,
  FIRST_PUBLISHING,
  DERIVED,
  DRAFTS,
  EDITING,
  BACKUPS,
  MODULES,
  MEDIA,
  REDIRECT_RULES,
  TRANSLATIONS,
].flat()
