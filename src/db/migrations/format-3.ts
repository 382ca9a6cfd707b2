// No step reads or rewrites all pages: that could pass the 30 seconds that D1 gives a batch.

const CONCEALMENT = [
  ...['pages', 'trash', 'imported'].map(
    (table) => `ALTER TABLE ${table} ADD COLUMN concealed INTEGER NOT NULL DEFAULT 0`,
  ),
  // The rules by which it was concealed. They may be an ancestor's, which may be gone when it returns.
  "ALTER TABLE trash ADD COLUMN concealing TEXT NOT NULL DEFAULT '[]'",
  'CREATE INDEX pages_concealed ON pages (id) WHERE concealed',
  'CREATE INDEX pages_concealing ON pages (key) WHERE concealed AND child_count > 0',
]

const LINKS = [
  // The paths that a page's texts link to, and that its selectors name. References are in `refs`.
  `CREATE TABLE links (
    page_id INTEGER NOT NULL REFERENCES pages (id) ON DELETE CASCADE,
    key TEXT NOT NULL,
    in_selector INTEGER NOT NULL,
    PRIMARY KEY (page_id, key, in_selector)
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX links_by_key ON links (key)',
  "INSERT OR REPLACE INTO outbox SELECT 'index', id, (SELECT coalesce(max(seq), 0) FROM changes) FROM pages",
]

const BACKUPS = [
  // Tells a page from one that another site has given the same id. A row outlasts its page.
  // The pages of earlier formats have none, since two sites may have them in common.
  'CREATE TABLE page_uids (id INTEGER PRIMARY KEY, uid TEXT NOT NULL) STRICT',
  // For a restore: the highest id that its backup knows of.
  'ALTER TABLE imports ADD COLUMN last_id INTEGER',
  // The exports under way, each with the statements that take its log and its triggers away.
  'CREATE TABLE exports (id TEXT PRIMARY KEY, expires INTEGER NOT NULL, teardown TEXT NOT NULL) STRICT',
]

const ISSUERS = [
  // Who has made a link or a token: a user, or a token.
  'ALTER TABLE credentials ADD COLUMN issuer_id INTEGER REFERENCES users (id) ON DELETE CASCADE',
  'ALTER TABLE credentials ADD COLUMN issuer_token_id INTEGER REFERENCES credentials (id) ON DELETE CASCADE',
  'CREATE INDEX credentials_by_issuer ON credentials (issuer_id) WHERE issuer_id IS NOT NULL',
  'CREATE INDEX credentials_by_issuer_token ON credentials (issuer_token_id) WHERE issuer_token_id IS NOT NULL',
  "UPDATE credentials SET name = 'unknown issuer' WHERE kind = 'preview'",
]

const MOVED_TARGETS = [
  // The keys that referenced pages have left, by which KV copies may still name them.
  'CREATE TABLE moved_targets (id INTEGER PRIMARY KEY, former_key TEXT NOT NULL, target_id INTEGER NOT NULL) STRICT',
]

const REDIRECT_RULES = [
  "INSERT INTO counters SELECT 'redirect_rules', count(*) FROM redirect_rules",
  // A row that `INSERT OR REPLACE` removes fires no trigger, so its replacement is not counted either.
  `CREATE TRIGGER redirect_rule_added BEFORE INSERT ON redirect_rules
    WHEN NOT EXISTS (SELECT 1 FROM redirect_rules WHERE path = new.path AND query = new.query) BEGIN
    UPDATE counters SET value = value + 1 WHERE name = 'redirect_rules';
  END`,
  `CREATE TRIGGER redirect_rule_deleted AFTER DELETE ON redirect_rules BEGIN
    UPDATE counters SET value = value - 1 WHERE name = 'redirect_rules';
  END`,
  // For a rule that leads to a path which is no page's: that path as a key, or '' where SQL cannot tell it.
  `ALTER TABLE redirect_rules ADD COLUMN target TEXT AS (CASE WHEN page_id IS NULL AND address GLOB '/*' THEN
    iif(instr(address, '%') OR instr(address, '//'), '',
      rtrim(lower(substr(address, 1, instr(replace(address, '#', '?') || '?', '?') - 1)), '/') || '/') END)`,
  'CREATE INDEX redirect_rules_by_target ON redirect_rules (target) WHERE target IS NOT NULL',
]

const SAMPLES = [
  // The images and files that only a starter's samples use, until those are removed.
  'CREATE TABLE sample_media (id TEXT PRIMARY KEY) STRICT, WITHOUT ROWID',
]

export const FORMAT_3 = [
  CONCEALMENT,
  LINKS,
  BACKUPS,
  ISSUERS,
  MOVED_TARGETS,
  REDIRECT_RULES,
  SAMPLES,
].flat()
