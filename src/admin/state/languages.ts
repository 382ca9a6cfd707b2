import { computed } from '@preact/signals'
import { createContext } from 'preact'
import type { PageInLanguage, Translations } from '../../core/protocol/translations.ts'
import type { Language } from '../../core/schema/languages.ts'
import { Languages } from '../../core/schema/languages.ts'
import { keyOf } from '../../core/url/path.ts'
import { api } from './api.ts'
import { site } from './site.ts'

export const languages = computed(() => new Languages(site.value.languages))

export const languageOf = ({ path }: { path: string }): Language => languages.value.at(keyOf(path))

/** That of the page whose fields are drawn. Undefined outside a page, and where the site declares none. */
export const PageLanguage = createContext<Language | undefined>(undefined)

/** A page and its translations. */
export const versionsOf = async (id: number): Promise<PageInLanguage[]> =>
  languages.value.areSeveral ? (await api<Translations>('GET', `/translations/${id}`)).pages : []
