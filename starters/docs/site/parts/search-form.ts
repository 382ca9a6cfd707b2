import { type Html, html } from 'flexedge'

export const SUGGESTIONS = 'suggestions.json'

export const searchIcon = html`<svg viewBox="0 0 20 20" aria-hidden="true"><circle cx="9" cy="9" r="5.5"/><path d="m13 13 4 4"/></svg>`

/** Without scripts it leads to the search page. */
export const searchButton = (url: string): Html => html`<form class="search-opener" action="${url}">
<button type="submit" aria-label="Search" aria-keyshortcuts="/ Control+K Meta+K">${searchIcon}<span>Search</span></button>
</form>`

/** `assets/scripts/search.ts` opens and fills it. */
export const searchDialog = (
  url: string,
): Html => html`<dialog class="search-dialog" aria-label="Search" data-suggestions="${url}${SUGGESTIONS}">
<form action="${url}">${searchIcon}
<input type="text" name="q" aria-label="Search the documentation" placeholder="Search the documentation" autocomplete="off" enterkeyhint="search">
<button type="submit" hidden>Search</button><button type="button" class="close">Close</button>
</form>
<div class="hints"><p role="status"></p><p class="keys" aria-hidden="true"><kbd>↑</kbd><kbd>↓</kbd> choose <kbd>Enter</kbd> open</p></div>
</dialog>`
