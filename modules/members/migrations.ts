/**
 * Purchases and free access belong to an address, and not to a user's id, which a restore can change.
 * Amounts are thousandths of a currency's unit, so that all currencies are whole numbers.
 */

import { FORMER_OWNERS } from './owners.ts'
import { PRODUCT_INDEX } from './product-index.ts'

export { KEEP_OWNERS as onRestore } from './owners.ts'

const PURCHASES = [
  // `email` is as it was billed. `owner` follows merges, and is empty once its member is deleted.
  `CREATE TABLE member_purchases (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    reference TEXT NOT NULL UNIQUE,
    version INTEGER NOT NULL,
    seller TEXT NOT NULL,
    is_test INTEGER NOT NULL,
    owner TEXT NOT NULL,
    email TEXT NOT NULL,
    name TEXT NOT NULL,
    language TEXT NOT NULL,
    created INTEGER NOT NULL,
    day TEXT NOT NULL,
    state TEXT NOT NULL,
    renews INTEGER NOT NULL,
    period_end INTEGER,
    check_at INTEGER,
    customer TEXT,
    portal TEXT,
    items TEXT NOT NULL,
    currency TEXT NOT NULL,
    paid INTEGER NOT NULL,
    refunded INTEGER NOT NULL,
    renewals INTEGER NOT NULL,
    mail TEXT NOT NULL,
    pass TEXT,
    pass_expires INTEGER,
    buyer TEXT AS (iif(owner = '', '#' || id, owner))
  ) STRICT`,
  'CREATE INDEX member_purchases_by_buyer ON member_purchases (buyer)',
  'CREATE INDEX member_purchases_by_pass ON member_purchases (pass) WHERE pass IS NOT NULL',
  'CREATE INDEX member_purchases_to_check ON member_purchases (check_at) WHERE check_at IS NOT NULL',
  'CREATE INDEX member_purchases_of_tests ON member_purchases (seller) WHERE is_test',
  `CREATE TABLE member_lines (
    purchase_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    product TEXT NOT NULL,
    title TEXT NOT NULL,
    quantity INTEGER NOT NULL,
    amount INTEGER NOT NULL,
    until INTEGER NOT NULL,
    PRIMARY KEY (purchase_id, position)
  ) STRICT, WITHOUT ROWID`,
  // `id` begins with the day and the moment, so it is the index for dates. `shares` divides it among products.
  `CREATE TABLE member_payments (
    id TEXT PRIMARY KEY,
    purchase_id INTEGER NOT NULL,
    reference TEXT NOT NULL,
    kind TEXT NOT NULL,
    at INTEGER NOT NULL,
    currency TEXT NOT NULL,
    paid INTEGER NOT NULL,
    refunded INTEGER NOT NULL,
    shares TEXT NOT NULL
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX member_payments_by_purchase ON member_payments (purchase_id)',
  'CREATE INDEX member_payments_by_amount ON member_payments (paid)',
  `CREATE TRIGGER member_purchase_deleted AFTER DELETE ON member_purchases BEGIN
    DELETE FROM member_lines WHERE purchase_id = old.id;
    DELETE FROM member_payments WHERE purchase_id = old.id;
  END`,
]

const ACCOUNTS = [
  `CREATE TABLE member_free_access (
    owner TEXT NOT NULL,
    page_id INTEGER NOT NULL,
    language TEXT NOT NULL,
    created INTEGER NOT NULL,
    PRIMARY KEY (owner, page_id)
  ) STRICT, WITHOUT ROWID`,
  // `cursor` is the id of the last user who has had theirs.
  `CREATE TABLE member_mailings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    created INTEGER NOT NULL,
    title TEXT NOT NULL,
    plan TEXT,
    cursor INTEGER NOT NULL,
    sent INTEGER NOT NULL,
    total INTEGER NOT NULL,
    failed INTEGER NOT NULL DEFAULT 0,
    error TEXT
  ) STRICT`,
  // Triggers, so that they hold whichever screen changes the user. The books keep a purchase, without its buyer.
  `CREATE TRIGGER member_deleted AFTER DELETE ON users BEGIN
    UPDATE member_purchases SET owner = '', email = '', name = '', customer = NULL, portal = NULL,
      pass = NULL, pass_expires = 0, version = version + 1 WHERE buyer = old.email;
    DELETE FROM member_free_access WHERE owner = old.email;
  END`,
  `CREATE TRIGGER member_readdressed AFTER UPDATE OF email ON users WHEN new.email <> old.email BEGIN
    UPDATE member_purchases SET owner = new.email, version = version + 1 WHERE buyer = old.email;
    UPDATE OR REPLACE member_free_access SET owner = new.email WHERE owner = old.email;
  END`,
]

const addRevenue = (row: string, sign: number): string => `
  INSERT INTO member_revenue
  SELECT value ->> 0, substr(${row}.id, 1, 10), ${row}.currency, value ->> 1, ${sign} * (${row}.kind = 'purchase'),
    ${sign} * (${row}.kind = 'renewal'), ${sign} * (value ->> 2), ${sign} * (value ->> 3)
  FROM json_each(json_insert(${row}.shares, '$[#]', json_array('', '', ${row}.paid, ${row}.refunded))) WHERE true
  ON CONFLICT DO UPDATE SET purchases = purchases + excluded.purchases, renewals = renewals + excluded.renewals,
    paid = paid + excluded.paid, refunded = refunded + excluded.refunded;`

const recountCustomer = (row: string): string => `
  DELETE FROM member_customers WHERE buyer = ${row}.buyer;
  INSERT INTO member_customers
  SELECT printf('%s %015d %s', currency, sum(paid - refunded), buyer), buyer, currency, count(*), sum(renewals),
    sum(refunded), sum(paid - refunded), min(created), max(created), max(day), max(name)
  FROM member_purchases WHERE buyer = ${row}.buyer AND state NOT IN ('pending', 'failed') GROUP BY currency;`

const SEARCHED = ['owner', 'email', 'name', 'items', 'currency', 'reference', 'customer']
const valuesOf = (row: string, columns: readonly string[]): string =>
  columns.map((name) => `${row}.${name}`).join()
const differ = (columns: readonly string[]): string =>
  `(${valuesOf('old', columns)}) IS NOT (${valuesOf('new', columns)})`
const INDEX_NEW = `INSERT INTO member_search (rowid, ${SEARCHED}) VALUES (new.id, ${valuesOf('new', SEARCHED)});`
const FORGET_OLD = `INSERT INTO member_search (member_search, rowid, ${SEARCHED}) VALUES ('delete', old.id, ${valuesOf('old', SEARCHED)});`

/** What the reports read in place of all purchases. */
const SUMS = [
  // The product '' stands for whole payments.
  `CREATE TABLE member_revenue (
    product TEXT NOT NULL,
    day TEXT NOT NULL,
    currency TEXT NOT NULL,
    title TEXT NOT NULL,
    purchases INTEGER NOT NULL,
    renewals INTEGER NOT NULL,
    paid INTEGER NOT NULL,
    refunded INTEGER NOT NULL,
    PRIMARY KEY (product, day, currency)
  ) STRICT, WITHOUT ROWID`,
  `CREATE TRIGGER member_payment_added AFTER INSERT ON member_payments WHEN new.kind <> 'unpaid' BEGIN ${addRevenue('new', 1)} END`,
  `CREATE TRIGGER member_payment_deleted AFTER DELETE ON member_payments WHEN old.kind <> 'unpaid' BEGIN ${addRevenue('old', -1)}
    DELETE FROM member_revenue WHERE product IN (SELECT value ->> 0 FROM json_each(old.shares) UNION SELECT '')
      AND day = substr(old.id, 1, 10) AND (purchases, renewals, paid, refunded) = (0, 0, 0, 0);
  END`,
  // `id` sorts them by currency, and then by lifetime value.
  `CREATE TABLE member_customers (
    id TEXT PRIMARY KEY,
    buyer TEXT NOT NULL,
    currency TEXT NOT NULL,
    purchases INTEGER NOT NULL,
    renewals INTEGER NOT NULL,
    refunded INTEGER NOT NULL,
    net INTEGER NOT NULL,
    first_at INTEGER NOT NULL,
    last_at INTEGER NOT NULL,
    last_day TEXT NOT NULL,
    name TEXT NOT NULL
  ) STRICT, WITHOUT ROWID`,
  'CREATE INDEX member_customers_by_buyer ON member_customers (buyer)',
  'CREATE INDEX member_customers_by_value ON member_customers (net)',
  'CREATE INDEX member_customers_by_day ON member_customers (last_day)',
  `CREATE TRIGGER member_customer_added AFTER INSERT ON member_purchases BEGIN ${recountCustomer('new')} END`,
  `CREATE TRIGGER member_customer_changed AFTER UPDATE ON member_purchases
    WHEN ${differ(['owner', 'state', 'paid', 'refunded', 'renewals'])} BEGIN ${recountCustomer('new')} END`,
  `CREATE TRIGGER member_customer_left AFTER UPDATE ON member_purchases WHEN old.owner <> new.owner BEGIN ${recountCustomer('old')} END`,
  `CREATE TRIGGER member_customer_deleted AFTER DELETE ON member_purchases BEGIN ${recountCustomer('old')} END`,
  `CREATE VIRTUAL TABLE member_search USING fts5 (${SEARCHED}, content = member_purchases, content_rowid = id, columnsize = 0)`,
  `CREATE TRIGGER member_words_added AFTER INSERT ON member_purchases BEGIN ${INDEX_NEW} END`,
  `CREATE TRIGGER member_words_changed AFTER UPDATE ON member_purchases WHEN ${differ(SEARCHED)} BEGIN ${FORGET_OLD} ${INDEX_NEW} END`,
  `CREATE TRIGGER member_words_deleted AFTER DELETE ON member_purchases BEGIN ${FORGET_OLD} END`,
]

export const migrations = [
  [...PURCHASES, ...ACCOUNTS, ...SUMS],
  [
    ...FORMER_OWNERS,
    'CREATE INDEX member_purchases_renewing ON member_purchases (id) WHERE renews',
    ...PRODUCT_INDEX,
  ],
]
