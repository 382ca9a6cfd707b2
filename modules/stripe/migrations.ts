export const migrations = [
  [
    // `cursor` is the last checkout that was looked at.
    `CREATE TABLE stripe_backfills (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      started INTEGER NOT NULL,
      state TEXT NOT NULL,
      account TEXT NOT NULL,
      first_day TEXT,
      last_day TEXT,
      email TEXT NOT NULL,
      creates_members INTEGER NOT NULL,
      cursor TEXT,
      added INTEGER NOT NULL DEFAULT 0,
      updated INTEGER NOT NULL DEFAULT 0,
      skipped INTEGER NOT NULL DEFAULT 0,
      failed INTEGER NOT NULL DEFAULT 0
    ) STRICT`,
    `CREATE TABLE stripe_backfill_notes (
      backfill_id INTEGER NOT NULL,
      checkout TEXT NOT NULL,
      note TEXT NOT NULL,
      PRIMARY KEY (backfill_id, checkout)
    ) STRICT, WITHOUT ROWID`,
  ],
]
