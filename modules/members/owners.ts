/**
 * A restore leaves the site's users as they are. So it must leave whose each purchase is, too: else
 * a member who was deleted, merged or given another address would be back after the next backfill.
 */

/** The owners of the purchases that a restore has taken away, until the seller tells of them again. */
export const FORMER_OWNERS = [
  'CREATE TABLE member_former_owners (reference TEXT PRIMARY KEY, owner TEXT NOT NULL) STRICT, WITHOUT ROWID',
  `CREATE TRIGGER member_former_owner_deleted AFTER DELETE ON users BEGIN
    UPDATE member_former_owners SET owner = '' WHERE owner = old.email;
  END`,
  `CREATE TRIGGER member_former_owner_readdressed AFTER UPDATE OF email ON users WHEN new.email <> old.email BEGIN
    UPDATE member_former_owners SET owner = new.email WHERE owner = old.email;
  END`,
  `CREATE TRIGGER member_purchase_returned AFTER INSERT ON member_purchases BEGIN
    DELETE FROM member_former_owners WHERE reference = new.reference;
  END`,
]

export const KEEP_OWNERS = {
  before: [
    `CREATE TABLE member_kept_owners AS
      SELECT reference, owner FROM member_purchases UNION ALL SELECT reference, owner FROM member_former_owners`,
    'CREATE TABLE member_kept_access AS SELECT * FROM member_free_access',
  ],
  after: [
    `UPDATE member_purchases SET owner = kept.owner FROM member_kept_owners AS kept
      WHERE kept.reference = member_purchases.reference AND kept.owner <> member_purchases.owner`,
    `UPDATE member_purchases SET email = '', name = '', customer = NULL, portal = NULL, pass = NULL, pass_expires = 0
      WHERE owner = '' AND reference IN (SELECT reference FROM member_kept_owners WHERE owner = '')`,
    `INSERT OR REPLACE INTO member_former_owners SELECT * FROM member_kept_owners
      WHERE reference NOT IN (SELECT reference FROM member_purchases)`,
    // Where free access has changed hands since, it stays with those who have it now.
    `DELETE FROM member_kept_access WHERE (page_id, created) NOT IN (
      SELECT page_id, created FROM (
        SELECT owner, page_id, created FROM member_kept_access EXCEPT SELECT owner, page_id, created FROM member_free_access)
      INTERSECT SELECT page_id, created FROM member_free_access)`,
    'DELETE FROM member_free_access WHERE (page_id, created) IN (SELECT page_id, created FROM member_kept_access)',
    'INSERT OR IGNORE INTO member_free_access SELECT * FROM member_kept_access',
    'DELETE FROM member_free_access WHERE owner NOT IN (SELECT email FROM users)',
    'DROP TABLE member_kept_owners',
    'DROP TABLE member_kept_access',
  ],
}
