import { type Sql, sql } from 'flexedge/module'

/** Amounts are thousandths of a currency's unit, so that all currencies are whole numbers. */
export const PER_UNIT = 1_000

/** An amount as people write it. */
export const inUnits = (amount: Sql): Sql => sql`((${amount}) / 1000.0)`
