import { CREATE_SEARCH } from './search-table.ts'

/**
 * The schema, as numbered steps. A released step never changes: later ones are added below it.
 * docs/architecture.md describes the tables.
 */
export const MIGRATIONS: readonly (readonly string[])[] = [
  [
    // `blocks` is last, so that reading the other columns never touches its overflow pages.
    `CREATE TABLE pages (
      id INTEGER PRIMARY KEY,
      parent_id INTEGER REFERENCES pages (id),
      key TEXT NOT NULL UNIQUE,
      template TEXT NOT NULL,
      title TEXT NOT NULL,
      status TEXT NOT NULL,
      sort INTEGER NOT NULL,
      rev INTEGER NOT NULL,
      created INTEGER NOT NULL,
      modified INTEGER NOT NULL,
      listed INTEGER NOT NULL,
      child_count INTEGER NOT NULL DEFAULT 0,
      bytes INTEGER NOT NULL,
      fields TEXT NOT NULL,
      blocks TEXT NOT NULL
    ) STRICT`,
    'CREATE INDEX pages_by_parent ON pages (parent_id, sort)',
    `CREATE TRIGGER count_new_child AFTER INSERT ON pages BEGIN
      UPDATE pages SET child_count = child_count + 1 WHERE id = new.parent_id;
    END`,
    `CREATE TRIGGER count_lost_child AFTER DELETE ON pages BEGIN
      UPDATE pages SET child_count = child_count - 1 WHERE id = old.parent_id;
    END`,

    // `target_id` may name a deleted page. Ids are never reused, so such a row leads nowhere.
    `CREATE TABLE refs (
      page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE,
      field TEXT NOT NULL,
      place TEXT NOT NULL,
      target_id INTEGER NOT NULL,
      PRIMARY KEY (page_id, field, place)
    ) STRICT, WITHOUT ROWID`,
    'CREATE INDEX refs_by_target ON refs (target_id, field)',

    `CREATE TABLE drafts (
      page_id INTEGER PRIMARY KEY REFERENCES pages (id) ON DELETE CASCADE,
      base_rev INTEGER NOT NULL,
      saved INTEGER NOT NULL,
      document TEXT NOT NULL
    ) STRICT`,
    `CREATE TABLE revisions (
      page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE,
      rev INTEGER NOT NULL,
      saved INTEGER NOT NULL,
      document TEXT NOT NULL,
      UNIQUE (page_id, rev)
    ) STRICT`,

    // A new page goes on from the revision of the last one at its key, so no old ETag fits it.
    'CREATE TABLE graves (key TEXT PRIMARY KEY, rev INTEGER NOT NULL) STRICT, WITHOUT ROWID',
    `CREATE TRIGGER bury AFTER DELETE ON pages BEGIN
      INSERT OR REPLACE INTO graves VALUES (old.key, old.rev);
    END`,

    'CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) STRICT, WITHOUT ROWID',
    "INSERT INTO counters VALUES ('page_id', 0)",
    // Always empty. A batch inserts here to undo itself when what it read is out of date.
    'CREATE TABLE conflicts (found INTEGER CONSTRAINT write_conflict CHECK (0)) STRICT',
  ],
  [
    `CREATE TABLE changes (
      seq INTEGER PRIMARY KEY,
      key TEXT NOT NULL UNIQUE,
      at INTEGER NOT NULL,
      purge TEXT NOT NULL,
      paths TEXT NOT NULL
    ) STRICT`,
    `CREATE TABLE outbox (
      lane TEXT NOT NULL,
      job TEXT NOT NULL,
      seq INTEGER NOT NULL,
      PRIMARY KEY (lane, job)
    ) STRICT, WITHOUT ROWID`,
    `CREATE TABLE lanes (
      name TEXT PRIMARY KEY,
      holder TEXT,
      leased_until INTEGER NOT NULL DEFAULT 0,
      retry_at INTEGER NOT NULL DEFAULT 0,
      rested_at INTEGER NOT NULL DEFAULT 0,
      failures INTEGER NOT NULL DEFAULT 0,
      error TEXT,
      error_at INTEGER
    ) STRICT, WITHOUT ROWID`,
    "INSERT INTO lanes (name) VALUES ('copy'), ('purge')",
    "INSERT INTO outbox SELECT 'copy', 'keep ' || key, 0 FROM pages",
  ],
  [
    'CREATE INDEX pages_by_template ON pages (template)',
    `CREATE TRIGGER count_moved_child AFTER UPDATE OF parent_id ON pages BEGIN
      UPDATE pages SET child_count = child_count - 1 WHERE id = old.parent_id;
      UPDATE pages SET child_count = child_count + 1 WHERE id = new.parent_id;
    END`,
    `CREATE TABLE redirects (
      key TEXT PRIMARY KEY,
      page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE
    ) STRICT, WITHOUT ROWID`,
    'CREATE INDEX redirects_by_page ON redirects (page_id)',
    `CREATE TRIGGER end_redirect AFTER INSERT ON pages BEGIN
      DELETE FROM redirects WHERE key = new.key;
    END`,

    `CREATE TABLE terms (
      page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE,
      field TEXT NOT NULL,
      template TEXT NOT NULL,
      is_indexed INTEGER NOT NULL,
      value ANY,
      words TEXT,
      PRIMARY KEY (page_id, field)
    ) STRICT, WITHOUT ROWID`,
    'CREATE INDEX terms_by_value ON terms (field, template, value) WHERE is_indexed',
    `CREATE TABLE texts (
      page_id INTEGER PRIMARY KEY REFERENCES pages (id) ON DELETE CASCADE,
      title TEXT NOT NULL,
      body TEXT NOT NULL
    ) STRICT`,
    CREATE_SEARCH,
    'CREATE TABLE shapes (template TEXT PRIMARY KEY, shape TEXT NOT NULL) STRICT, WITHOUT ROWID',
    "INSERT INTO shapes SELECT DISTINCT template, '' FROM pages",
    "INSERT INTO lanes (name) VALUES ('index')",
  ],
  [
    `CREATE TABLE media (
      id TEXT NOT NULL UNIQUE,
      name TEXT NOT NULL,
      alt TEXT NOT NULL,
      bytes INTEGER NOT NULL,
      created INTEGER NOT NULL,
      words TEXT NOT NULL
    ) STRICT`,
  ],
]
