// What a short sample in the manual may use without declaring it.
import {
  type BlockContext,
  defineTemplate,
  field,
  type Image,
  type MediaFile,
  type PageList,
  type PageOf,
  type Template,
} from 'flexedge'
import { type ContentContext, contentRenderer, heading, text } from 'flexedge/blocks'
import type { FileTree } from 'flexedge/import'
import type { Action, ModuleCommand, ModuleRoute, Screen } from 'flexedge/module'
import type { Context as HonoContext } from 'hono'

export const author = defineTemplate({
  name: 'author',
  fields: { bio: field.textarea(), portrait: field.image() },
})

export const post = defineTemplate({
  name: 'post',
  fields: {
    date: field.date(),
    lead: field.textarea(),
    cover: field.image(),
    author: field.page({ templates: [author] }),
    tags: field.pages(),
    content: field.blocks({ renderer: contentRenderer, blocks: [heading, text] }),
  },
})

export const product = defineTemplate({
  name: 'product',
  fields: {
    price: field.number(),
    material: field.options({ options: { oak: 'Oak', ash: 'Ash' } }),
  },
})

export declare const templates: Template[]
export declare const page: PageOf<typeof post>
export declare const posts: PageList<PageOf<typeof post>>
export declare const ctx: BlockContext & ContentContext
export declare const photo: Image
export declare const file: MediaFile
export declare const c: HonoContext
export declare const request: Request

// Whole definitions, for a sample that shows one of their keys.
export declare const entries: Screen
export declare const vote: ModuleRoute
export declare const poll: ModuleCommand
export declare const remove: Action
export declare const tree: FileTree
