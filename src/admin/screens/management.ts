/** The screens that writing does not need. They are one download, so that the first load is not cut into many small ones. */

export { Setup, TokenMissing } from '../setup/setup.tsx'
export { Welcome } from '../setup/welcome.tsx'
export { Children } from './children.tsx'
export { FileLibrary, Media } from './media.tsx'
export { ModuleScreen } from './module.tsx'
export { Redirects } from './redirects.tsx'
export { Status } from './status.tsx'
export { TranslationList } from './translations.tsx'
export { Trash } from './trash.tsx'
export { Users } from './users.tsx'
