import { limits } from '../config/limits.ts'
import type { Selectable } from '../schema/field.ts'
import { STATUSES, type Status } from '../schema/page-input.ts'
import type { Site } from '../schema/site.ts'
import { quote } from '../utils/errors.ts'
import { own } from '../utils/json.ts'
import { didYouMean } from '../utils/spelling.ts'
import { asksForStatus, nameOf, templatesAskedFor } from './clauses.ts'
import {
  type Ask,
  type Fail,
  namedPages,
  onDate,
  onKeys,
  onLanguage,
  onNumber,
  onPath,
  onStatus,
  onTemplate,
  onText,
  refuseOperator,
} from './comparisons.ts'
import { type Clause, type Comparison, parse, type Token } from './parse.ts'
import {
  all,
  any,
  type Column,
  type Condition,
  column,
  columnIs,
  type Link,
  linked,
  not,
  type Operand,
  type Order,
  type Query,
} from './query.ts'
import { type Selector, SelectorError } from './selector.ts'
import { NATIVE_TERMS, termOperand } from './terms.ts'
import { Present } from './timestamps.ts'
import { BUILT_IN_FIELDS } from './typed-selector.ts'

const COLUMNS: Readonly<Record<string, Column>> = {
  id: 'id',
  path: 'key',
  template: 'template',
  status: 'status',
  sort: 'sort',
  num_children: 'childCount',
}
const LINKS: Readonly<Record<string, Link>> = {
  parent: { kind: 'parent' },
  parent_id: { kind: 'parent' },
  has_parent: { kind: 'ancestors' },
}
const INCLUDED: Readonly<Record<string, readonly Status[]>> = {
  hidden: ['published', 'hidden'],
  unpublished: STATUSES,
  all: STATUSES,
}

/** What a field name, with its subfields, leads to. */
interface Subject {
  via: Link[]
  name: string
  /** Undefined where it ends at a link, which is then the last of `via`. */
  operand?: Operand
  kind?: Selectable
}

/**
 * Reads a selector and checks it against the site's fields. Only published pages match unless the
 * selector says otherwise, or `anyStatus` does, as for a list that is already in memory.
 */
export function bind(site: Site, source: string | Selector, anyStatus = false): Query {
  const text = String(source)
  const templates = typeof source === 'string' ? undefined : source.templates
  return { ...new Binder(site, text).query(parse(source), anyStatus, templates), text }
}

class Binder {
  readonly #site: Site
  readonly #fail: Fail
  readonly #present: Present
  readonly #warnings: string[] = []
  #comparisons = 0
  /** The links that enclosing sub-selectors have followed. */
  #outerLinks = 0
  /** Those that the query was given, or that the selector asks for by `template=`. */
  #templates: readonly string[] = []

  constructor(site: Site, text: string) {
    this.#site = site
    this.#present = new Present(site.timeZone)
    this.#fail = (cause, at) => {
      throw new SelectorError(cause, text, at)
    }
  }

  query(clauses: readonly Clause[], anyStatus: boolean, templates?: readonly string[]): Query {
    const order: Order[] = []
    this.#templates = templates ?? templatesAskedFor(clauses)
    this.#checkTemplates(templates ?? [])
    const window = { start: 0, limit: 0 }
    const rest = clauses.filter((clause) => {
      const name = nameOf(clause)
      if (name === 'start' || name === 'limit') {
        const { text, at } = this.#setting(clause as Comparison)
        window[name] = /^\d{1,9}$/.test(text)
          ? Number(text)
          : this.#fail(`Expected a whole number for "${name}"`, at)
      } else if (name === 'sort' && (clause as Comparison).operator.text === '=') {
        if (order.length === limits.selectorSorts)
          this.#fail(`A selector has at most ${limits.selectorSorts} sorts`, clause.at)
        order.push(this.#order(this.#setting(clause as Comparison)))
      } else return true
      return false
    })
    const where = this.#selection(rest, anyStatus)
    // As in ProcessWire, limit=0 is no limit, and `start` counts only with one.
    return {
      where: templates ? all(where, columnIs('template', templates)) : where,
      order,
      start: window.limit && window.start,
      limit: window.limit || undefined,
      present: this.#present,
      warnings: this.#warnings,
    }
  }

  /** No error, since the pages of a template that is gone can still be found. */
  #checkTemplates(names: readonly string[]): void {
    const { templates } = this.#site
    for (const name of names.filter((each) => !templates.has(each)))
      this.#warnings.push(
        `The site has no template ${quote(name)}${didYouMean(name, templates.keys())}`,
      )
  }

  #selection(clauses: readonly Clause[], anyStatus: boolean): Condition {
    let statuses: readonly Status[] =
      anyStatus || clauses.some(asksForStatus) ? STATUSES : ['published']
    for (const clause of clauses.filter((each) => nameOf(each) === 'include')) {
      const { text, at } = this.#setting(clause as Comparison)
      statuses =
        own(INCLUDED, text) ?? this.#fail('Expected hidden, unpublished or all for "include"', at)
    }
    const where = this.#conditions(clauses.filter((each) => nameOf(each) !== 'include'))
    return statuses === STATUSES ? where : all(where, columnIs('status', statuses))
  }

  #setting(clause: Comparison): Token {
    const [value, extra] = clause.values
    if (value && !extra && !clause.negated && clause.operator.text === '=') return value
    return this.#fail(`Expected "${nameOf(clause)}=" and one value`, clause.at)
  }

  #conditions(clauses: readonly Clause[]): Condition {
    const groups = Map.groupBy(
      clauses.filter((clause) => 'clauses' in clause),
      ({ name }) => name,
    )
    return all(
      ...clauses.filter((clause) => 'fields' in clause).map((clause) => this.#comparison(clause)),
      ...groups
        .values()
        .map((group) => any(...group.map((each) => this.#conditions(each.clauses)))),
    )
  }

  #comparison(clause: Comparison): Condition {
    const name = nameOf(clause) ?? ''
    if (
      ['include', 'limit', 'start'].includes(name) ||
      (name === 'sort' && clause.operator.text === '=')
    ) {
      this.#fail(`"${name}" cannot stand inside brackets`, clause.at)
    }
    const found = any(...clause.fields.map((path) => this.#onSubject(this.#subject(path), clause)))
    return clause.negated ? not(found) : found
  }

  #onSubject(subject: Subject, { operator, values, subselector, at }: Comparison): Condition {
    const { via, name, operand } = subject
    const ask: Ask = { operator, values, name, fail: this.#fail }
    const follow = (where: Condition, links = via): Condition =>
      links.reduceRight((inner, link) => linked(link, inner), where)
    const isEquality = operator.text === '=' || operator.text === '!='
    const signed = (found: Condition): Condition => (operator.text === '!=' ? not(found) : found)

    if (subselector) {
      if (operand && name !== 'id')
        this.#fail(`A sub-selector needs a page field, not "${name}"`, at)
      if (!isEquality) refuseOperator(ask)
      this.#outerLinks += via.length
      const where = this.#selection(subselector, false)
      this.#outerLinks -= via.length
      return signed(follow(where))
    }
    if (!operand) {
      if (/[<>]/.test(operator.text)) refuseOperator(ask)
      if (!isEquality) return follow(onText(termOperand('name', 'text'), ask))
      const [where, orNone] = namedPages(ask)
      // As in ProcessWire, a field that holds an unpublished page is not empty.
      const last = { ...via.at(-1), anyStatus: true } as Link
      const none = follow(not(linked(last, all())), via.slice(0, -1))
      return signed(any(follow(where), ...(orNone ? [none] : [])))
    }
    // "No referenced page has this colour", but "some referenced page has another template".
    const meansNone =
      operator.text === '!=' &&
      via.length > 0 &&
      operand.kind === 'term' &&
      (name === 'title' ||
        !own(NATIVE_TERMS, name) ||
        (name === 'name' && via.at(-1)?.kind === 'field'))
    if (meansNone)
      return not(
        follow(this.#onOperand(subject, operand, { ...ask, operator: { ...operator, text: '=' } })),
      )
    return follow(this.#onOperand(subject, operand, ask))
  }

  #onOperand({ via, name, kind }: Subject, operand: Operand, ask: Ask): Condition {
    if (operand.kind === 'count')
      return all(
        columnIs('template', this.#site.templatesWith(operand.name)),
        onNumber(operand, ask),
      )
    if (name === 'status') return onStatus(ask, via.length > 0)
    if (name === 'template') {
      this.#checkTemplates(
        ask.values.flatMap(({ text, interpolated }) => (interpolated ? [] : text)),
      )
      return onTemplate(ask, [...this.#site.templates.keys()])
    }
    if (name === 'path') return onPath(ask)
    if (name === 'language' && operand.kind === 'column')
      return onLanguage(ask, this.#site.languages)
    if (name === 'published')
      return all(
        not(columnIs('status', ['unpublished'])),
        onDate(operand, ask, this.#present, 'exact'),
      )
    if (kind === 'day') return onDate(operand, ask, this.#present, 'days')
    if (kind === 'date')
      return onDate(operand, ask, this.#present, own(NATIVE_TERMS, name) ? 'exact' : 'timestamps')
    if (kind === 'keys') return onKeys(operand, ask)
    return operand.kind === 'column' || kind === 'number'
      ? onNumber(operand, ask)
      : onText(operand, ask)
  }

  #order({ text, at }: Token): Order {
    const descending = text.startsWith('-')
    const { via, operand, name, kind } = this.#subject(
      text
        .slice(Number(descending))
        .split('.')
        .map((part) => ({ text: part, at })),
    )
    if (!operand || via.some(({ kind }) => kind === 'ancestors')) {
      this.#fail(`Cannot sort by "${name}": name a value, such as title or parent.title`, at)
    }
    const isCollated =
      kind === 'text' && operand.kind === 'term' && this.#site.languages.areDeclared
    return { via, operand: isCollated ? { ...operand, isCollated } : operand, descending }
  }

  #subject(path: readonly Token[], via: Link[] = []): Subject {
    const [{ text: name, at }, next, beyond] = path as [Token, Token?, Token?]
    if (++this.#comparisons > limits.selectorFields)
      this.#fail(`A selector names at most ${limits.selectorFields} fields`, at)
    if (this.#outerLinks + via.length > limits.selectorNesting)
      this.#fail(`A selector nests at most ${limits.selectorNesting} deep`, at)
    const isCount = next?.text === 'count' && !beyond
    if (name === 'children') {
      return isCount
        ? { via, name, operand: column('childCount') }
        : this.#fail('Expected "children.count"', at)
    }

    // A site's own field of that name comes first.
    const isLanguage = name === 'language' && this.#site.templatesWith(name).length === 0
    const columnName = isLanguage ? 'key' : own(COLUMNS, name)
    const link = own(LINKS, name)
    const kind =
      link || columnName
        ? undefined
        : (own(NATIVE_TERMS, name) ?? this.#kindOf(name, at, via.length + this.#outerLinks === 0))
    if (kind === 'pages' && isCount) return { via, name, operand: { kind: 'count', name } }
    if (link || kind === 'pages') {
      const further = [...via, link ?? { kind: 'field', name }] satisfies Link[]
      return next ? this.#subject(path.slice(1), further) : { via: further, name }
    }
    if (next) this.#fail(`"${name}" has no subfields`, next.at)
    return {
      via,
      name,
      kind,
      operand: columnName ? column(columnName) : termOperand(name, kind as Selectable),
    }
  }

  /** `isOwn` says that it is a field of the matching page itself, whose template may settle its type. */
  #kindOf(name: string, at: number, isOwn: boolean): Selectable {
    const all = this.#site.templatesWith(name)
    const asked = isOwn ? all.filter((template) => this.#templates.includes(template)) : []
    const kinds = new Set(
      (asked.length > 0 ? asked : all).map(
        (template) => this.#site.fieldsOf(template)[name]?.selectable,
      ),
    )
    const hint = (templates: Iterable<string>): string =>
      didYouMean(name, [
        ...[...templates].flatMap((template) => Object.keys(this.#site.fieldsOf(template))),
        ...BUILT_IN_FIELDS,
      ])
    if (kinds.size === 0)
      this.#fail(`Unknown field ${quote(name)}${hint(this.#site.templates.keys())}`, at)
    if (
      isOwn &&
      asked.length === 0 &&
      this.#templates.some((each) => this.#site.templates.has(each))
    )
      this.#warnings.push(
        `The template ${this.#templates.map(quote).join(' or ')} has no field ${quote(name)}${hint(this.#templates)}`,
      )
    if (kinds.size > 1)
      this.#fail(
        `"${name}" has different types in different templates. Name one with template=`,
        at,
      )
    return [...kinds][0] ?? this.#fail(`Selectors cannot compare the field "${name}"`, at)
  }
}
