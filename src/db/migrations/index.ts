import { FORMAT_1 } from './format-1.ts'
import { FORMAT_2 } from './format-2.ts'
import { FORMAT_3 } from './format-3.ts'
import { type Migrations, migrate } from './migrate.ts'

/**
 * The schema, as numbered steps: step 1 is format 1. A released step never changes, and later ones
 * are added after it. docs/internals/storage.md describes the tables.
 */
export const MIGRATIONS = [FORMAT_1, FORMAT_2, FORMAT_3] as const satisfies Migrations

export const migrateCore = (d1: D1Database): Promise<void> => migrate(d1, MIGRATIONS)
