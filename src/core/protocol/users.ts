import * as v from 'valibot'
import { SCOPES } from '../schema/scope.ts'
import { timestamp } from './pages.ts'

export const userSchema = v.object({
  /** The user's id. A restore can change it. */
  id: v.number(),
  /** The email address. */
  email: v.string(),
  /** The name, which may be empty. */
  name: v.string(),
  /** The user's roles, such as `editor` or `member`. */
  roles: v.array(v.string()),
  /** Whether the user has set a password. */
  hasPassword: v.boolean(),
})
/**
 * A user of the site.
 *
 * @example
 * const nameOf = (user: User) => user.name || user.email
 */
export type User = v.InferOutput<typeof userSchema>

export const sessionSchema = v.object({
  user: v.nullable(userSchema),
  scope: v.nullable(v.picklist(SCOPES)),
  /** False until the first admin is made. */
  hasUsers: v.boolean(),
  /** Whether users can have a link sent to them, to reset their password. */
  canReset: v.optional(v.boolean()),
  /** For a user who cannot edit: where the site itself has their account, if it does. */
  signInPath: v.optional(v.string()),
})
export type Session = v.InferOutput<typeof sessionSchema>

/** `secret` is shown this once. */
export const linkSchema = v.object({
  url: v.string(),
  secret: v.string(),
  expires: timestamp,
  /** Whether a module sends it to its user. */
  isSent: v.optional(v.boolean()),
})
export type Link = v.InferOutput<typeof linkSchema>

export const tokenSchema = v.object({
  id: v.number(),
  name: v.string(),
  scope: v.picklist(SCOPES),
  created: timestamp,
  /** The id of the admin who made it, with whose rights it ends. */
  issuer: v.nullable(v.number()),
})
export type Token = v.InferOutput<typeof tokenSchema>
