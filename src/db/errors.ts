import { messageOf } from '../core/utils/errors.ts'

export const isSchemaError = (error: unknown): boolean =>
  /no such (table|column|index)|has no column/.test(messageOf(error))

const TRANSIENT =
  /Network connection lost|storage caused object to be reset|reset because its code was updated|transient issue on remote node/i

export const isTransient = (error: unknown): boolean => TRANSIENT.test(messageOf(error))

/** Whether the error is in the SQL or its values, and not in D1. */
export const isStatementError = (error: unknown): boolean =>
  /SQLITE_(ERROR|CONSTRAINT|MISMATCH|AUTH|TOOBIG)|D1_TYPE_ERROR|parameter bindings/.test(
    messageOf(error),
  )
