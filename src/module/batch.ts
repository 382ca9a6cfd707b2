import { Sql } from '../core/utils/sql.ts'

class CompoundStatement extends Sql {
  readonly extraStatements: readonly Sql[]

  constructor({ text, parameters }: Sql, extraStatements: readonly Sql[]) {
    super(text, parameters)
    this.extraStatements = extraStatements
  }
}

/** A statement that needs others in its batch. Those run last, so that the results keep their places. */
export const together = (statement: Sql, others: readonly Sql[]): Sql =>
  new CompoundStatement(statement, others)

/** A module's statements as they are sent. */
export function toBatch(statements: readonly Sql[]): Sql[] {
  if (!Array.isArray(statements) || !statements.every((each) => each instanceof Sql))
    throw new TypeError('Expected a list of statements, each from sql`…` or from a queue')
  return [
    ...statements,
    ...statements.flatMap((each) =>
      each instanceof CompoundStatement ? each.extraStatements : [],
    ),
  ]
}
