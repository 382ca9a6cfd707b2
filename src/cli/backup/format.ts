/** A backup is JSON Lines: a header, records of one key each, and a last line that counts them. */

export const HEADER = { format: 'flexedge', version: 1 }

export interface MediumRecord {
  id: string
  name: string
  alt: string
  created: string
  base64: string
}
