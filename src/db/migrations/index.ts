import { FORMAT_1 } from './format-1.ts'
import { FORMAT_2 } from './format-2.ts'
import { FORMAT_3 } from './format-3.ts'

/**
 * The schema, as numbered steps: step 1 is format 1. A released step never changes, and later ones
 * are added after it. docs/architecture.md describes the tables.
 */
export const MIGRATIONS: readonly (readonly string[])[] = [FORMAT_1, FORMAT_2, FORMAT_3]
