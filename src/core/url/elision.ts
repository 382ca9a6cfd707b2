import { once } from '../utils/once.ts'

const elided = once(
  () => /(?<![\p{L}\p{M}])([cdjlmnst]|qu|jusqu|lorsqu|un|all|dell|dall|nell|sull)['’](?=\p{L})/giu,
)

/** In French, Italian and Catalan, the article of l'atelier is a word of its own, and no part of a compound. */
export const replaceElisions = (text: string, language: string, replacement: string): string =>
  /^(?:fr|it|ca)/.test(language) ? text.replace(elided(), replacement) : text
