/** What a labelled query is. */

export type Kind =
  /** The name of a known document. */
  | 'title'
  /** Several words about its body. A few use a word that it lacks, as visitors do. */
  | 'topic'
  /** A form of a word that the document lacks. */
  | 'inflection'
  /** Words cut short. */
  | 'prefix'
  /** Words in double quotes. */
  | 'phrase'
  /** Typed with ae, oe, ue or ss. */
  | 'umlaut'
  /** The last part of a compound, where a wanted document lacks the bare word. */
  | 'compound'
  /** Misspelt, with one or two errors. */
  | 'typo'

export interface Query {
  kind: Kind
  text: string
  /** A typo's expected correction. */
  meant?: string
  /** The ids of the documents that a visitor would want. Any one of them will do. */
  wanted: string[]
}
