/** `flexedge/core`: all of `flexedge` but the module that it passes on, which so can import from here. */

export type { Bindings } from '../core/config/bindings.ts'
export type { BlockContext } from '../core/content/block-context.ts'
export type { BlockList } from '../core/content/block-list.ts'
export type { Context } from '../core/content/context.ts'
export type { FacetValue } from '../core/content/facets.ts'
export type { PaginatedList, Pagination } from '../core/content/finder.ts'
export type { Branch, ListedPage, Listing } from '../core/content/listing.ts'
export type { Page } from '../core/content/page.ts'
export type { PageList } from '../core/content/page-list.ts'
export type { SearchHit, SearchResult, Suggestion } from '../core/content/search.ts'
export type { BlocksField } from '../core/fields/blocks.ts'
export { defineField } from '../core/fields/custom.ts'
export * as field from '../core/fields/index.ts'
export { sanitized } from '../core/fields/markup-output.ts'
export type { Option, Options } from '../core/fields/options.ts'
export { asset } from '../core/helpers/asset.ts'
export { excerpt } from '../core/helpers/excerpt.ts'
export { feed } from '../core/helpers/feed.ts'
export { type HeadOptions, head, headFields } from '../core/helpers/head.ts'
export { languageSwitcher } from '../core/helpers/language-switcher.ts'
export { type Html, html, type Printable, raw } from '../core/html/html.ts'
export { type Attributes, type Classes, type Tag, tag } from '../core/html/tag.ts'
export { tableRows } from '../core/markup/table-text.ts'
export { TextIndex } from '../core/markup/text-index.ts'
export type { MediaFile } from '../core/media/file.ts'
export type { Image, ImageSize } from '../core/media/image.ts'
export type { User } from '../core/protocol/users.ts'
export {
  type BlockDefinition,
  type BlockType,
  type DefinedBlockType,
  defineBlock,
  type PaletteEntry,
} from '../core/schema/block-type.ts'
export {
  type DefinedTemplate,
  defineRegion,
  defineTemplate,
} from '../core/schema/define-template.ts'
export type { Field, FieldSettings, Fields, Label, Values } from '../core/schema/field.ts'
export { type Affixes, defineRenderer, type Renderer } from '../core/schema/renderer.ts'
export type { ActionContext, Region, Template, TemplateContext } from '../core/schema/template.ts'
export type { PageOf } from '../core/schema/template-names.ts'
export type { Visitor } from '../core/schema/visitor.ts'
export { type Selector, SelectorError, selector } from '../core/selector/selector.ts'
export { UrlSegments } from '../core/url/segments.ts'
export { HttpError, StoreError } from '../core/utils/errors.ts'
export type { Stored } from '../core/utils/json.ts'
export { identifier, inArray, type Sql, sql } from '../core/utils/sql.ts'
export type { ModuleContext } from '../module/context.ts'
export type { ModuleDefinition } from '../module/definition.ts'
export { getContext } from '../module/get-context.ts'
export type { Module } from '../serve/module.ts'
export type { Worker } from '../serve/worker.ts'
export type {
  Flex,
  ItemContext,
  PageChange,
  PageVersion,
  SignInLink,
  StoredPage,
} from './deprecated.ts'
export {
  action,
  among,
  coreTables,
  defineItem,
  defineModule,
  route,
  screen,
  teaser,
} from './deprecated.ts'
export { createWorker, type WorkerDefinition } from './github-compat/create-worker.ts'
