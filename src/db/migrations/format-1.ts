import { CREATE_SEARCH } from '../search-table.ts'

const PAGES = [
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
  'CREATE INDEX pages_by_template ON pages (template)',
  // Holds all that a sitemap reads, in its order.
  'CREATE INDEX pages_listed ON pages (key, template, title, sort, modified, listed) WHERE listed',
  `CREATE TRIGGER page_added AFTER INSERT ON pages BEGIN
    UPDATE pages SET child_count = child_count + 1 WHERE id = new.parent_id;
    UPDATE counters SET value = value + 1 WHERE name = 'listed' AND new.listed;
    DELETE FROM redirects WHERE key = new.key;
    DELETE FROM promises WHERE key = new.key;
  END`,
  `CREATE TRIGGER page_moved AFTER UPDATE OF parent_id ON pages BEGIN
    UPDATE pages SET child_count = child_count - 1 WHERE id = old.parent_id;
    UPDATE pages SET child_count = child_count + 1 WHERE id = new.parent_id;
  END`,
  `CREATE TRIGGER page_relisted AFTER UPDATE OF listed ON pages BEGIN
    UPDATE counters SET value = value + new.listed - old.listed WHERE name = 'listed';
  END`,
  `CREATE TRIGGER page_deleted AFTER DELETE ON pages BEGIN
    UPDATE pages SET child_count = child_count - 1 WHERE id = old.parent_id;
    UPDATE counters SET value = value - 1 WHERE name = 'listed' AND old.listed;
    INSERT OR REPLACE INTO graves VALUES (old.key, old.rev);
    DELETE FROM schedules WHERE page_id = old.id;
    DELETE FROM drafts WHERE page_id = old.id AND old.id NOT IN (SELECT id FROM trash);
    DELETE FROM revisions WHERE page_id = old.id AND old.id NOT IN (SELECT id FROM trash);
  END`,
  `CREATE TABLE redirects (
    key TEXT PRIMARY KEY,
    page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX redirects_by_page ON redirects (page_id)',
  // A new page goes on from the revision of the last one at its key, so no old ETag fits it.
  'CREATE TABLE graves (key TEXT PRIMARY KEY, rev INTEGER NOT NULL) STRICT, WITHOUT ROWID',
  `CREATE TABLE media (
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    alt TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    created INTEGER NOT NULL,
    words TEXT NOT NULL
  ) STRICT`,
  'CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) STRICT, WITHOUT ROWID',
  "INSERT INTO counters VALUES ('page_id', 0), ('listed', 0)",
  // Always empty. A batch inserts here to undo itself when what it read is out of date.
  'CREATE TABLE conflicts (found INTEGER CONSTRAINT write_conflict CHECK (0)) STRICT',
]

const DERIVED = [
  // `target_id` may name a deleted page. Ids are never reused, so such a row leads nowhere.
  `CREATE TABLE refs (
    page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE,
    field TEXT NOT NULL,
    place TEXT NOT NULL,
    target_id INTEGER NOT NULL,
    PRIMARY KEY (page_id, field, place)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX refs_by_target ON refs (target_id, field)',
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
]

const OUTBOX = [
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
  "INSERT INTO lanes (name) VALUES ('copy'), ('index'), ('purge'), ('sync')",
]

// Drafts and revisions have no foreign key, since they outlast a page's stay in the trash.
const EDITING = [
  `CREATE TABLE revisions (
    page_id INTEGER NOT NULL,
    rev INTEGER NOT NULL,
    saved INTEGER NOT NULL,
    author TEXT NOT NULL,
    status TEXT NOT NULL,
    content TEXT NOT NULL,
    UNIQUE (page_id, rev)
  ) STRICT`,
  `CREATE TABLE drafts (
    page_id INTEGER PRIMARY KEY,
    base_rev INTEGER NOT NULL,
    version TEXT NOT NULL,
    saved INTEGER NOT NULL,
    author TEXT NOT NULL,
    content TEXT NOT NULL
  ) STRICT`,
  `CREATE TABLE schedules (
    page_id INTEGER PRIMARY KEY REFERENCES drafts (page_id) ON DELETE CASCADE,
    at INTEGER NOT NULL,
    problem TEXT,
    status TEXT NOT NULL,
    version TEXT NOT NULL,
    saved INTEGER NOT NULL,
    author TEXT NOT NULL,
    content TEXT NOT NULL
  ) STRICT`,
  'CREATE INDEX schedules_by_time ON schedules (at) WHERE problem IS NULL',
  `CREATE TABLE trash (
    id INTEGER PRIMARY KEY,
    root_id INTEGER NOT NULL,
    trashed INTEGER NOT NULL,
    author TEXT NOT NULL,
    redirects TEXT NOT NULL,
    parent_id INTEGER,
    key TEXT NOT NULL,
    template TEXT NOT NULL,
    title TEXT NOT NULL,
    status TEXT NOT NULL,
    sort INTEGER NOT NULL,
    rev INTEGER NOT NULL,
    created INTEGER NOT NULL,
    modified INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    fields TEXT NOT NULL,
    blocks TEXT NOT NULL
  ) STRICT`,
  'CREATE INDEX trash_by_root ON trash (root_id)',
  `CREATE TRIGGER trash_emptied AFTER DELETE ON trash WHEN old.id NOT IN (SELECT id FROM pages) BEGIN
    DELETE FROM drafts WHERE page_id = old.id;
    DELETE FROM revisions WHERE page_id = old.id;
  END`,
]

const USERS = [
  `CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    email TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    roles TEXT NOT NULL,
    password TEXT
  ) STRICT`,
  `CREATE TABLE credentials (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    hash TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    user_id INTEGER REFERENCES users (id) ON DELETE CASCADE,
    page_id INTEGER,
    name TEXT,
    scope TEXT,
    created INTEGER NOT NULL,
    expires INTEGER
  ) STRICT`,
  'CREATE INDEX credentials_by_user ON credentials (user_id)',
  'CREATE INDEX credentials_by_page ON credentials (page_id)',
  'CREATE INDEX credentials_by_expiry ON credentials (expires)',
  'CREATE TABLE attempts (key TEXT PRIMARY KEY, count INTEGER NOT NULL, expires INTEGER NOT NULL) STRICT, WITHOUT ROWID',
]

const IMPORTS = [
  `CREATE TABLE imports (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    fingerprint TEXT NOT NULL,
    label TEXT NOT NULL,
    started INTEGER NOT NULL,
    state TEXT NOT NULL
  ) STRICT`,
  `CREATE TABLE imported (
    import_id INTEGER NOT NULL REFERENCES imports (id) ON DELETE CASCADE,
    key TEXT NOT NULL,
    page_id INTEGER NOT NULL,
    rev INTEGER NOT NULL,
    sort INTEGER NOT NULL,
    previous TEXT,
    PRIMARY KEY (import_id, key)
  ) STRICT, WITHOUT ROWID`,
  // The ids of pages that an import has yet to bring, so that earlier ones can reference them.
  'CREATE TABLE promises (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, made INTEGER NOT NULL) STRICT',
  'CREATE TABLE sync (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT',
  `CREATE TABLE synced (
    key TEXT PRIMARY KEY,
    file TEXT NOT NULL,
    sources TEXT NOT NULL,
    page_id INTEGER,
    rev INTEGER,
    problem TEXT
  ) STRICT, WITHOUT ROWID`,
]

export const FORMAT_1 = [PAGES, DERIVED, OUTBOX, EDITING, USERS, IMPORTS].flat()
