export const migrations = [
  [
    // `sender` and `digest` are keyed hashes, and are cleared once the rate limit has no use for them.
    `CREATE TABLE form_submissions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    token TEXT NOT NULL UNIQUE,
    created INTEGER NOT NULL,
    form TEXT NOT NULL,
    page TEXT NOT NULL,
    answers TEXT NOT NULL,
      form_words TEXT NOT NULL,
      words TEXT NOT NULL,
    sender TEXT,
    digest TEXT
  ) STRICT`,
    'CREATE INDEX form_submissions_by_time ON form_submissions (created)',
    'CREATE INDEX form_submissions_by_sender ON form_submissions (sender, created) WHERE sender IS NOT NULL',
  ],
]
