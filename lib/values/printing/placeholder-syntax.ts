// The syntax of placeholders. The HTML report's script uses it too, so this file must not import anything of Node's.

const IDENTIFIER = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
/** Matches `.name`, `.0` or `.trim()`. */
const PATH_SEGMENT = String.raw`\.(?:${IDENTIFIER}|\d+)(?:\(\))?`;
/** Matches a placeholder such as `#user.name.trim()`, or `##`, which stands for a literal `#`. */
export const PLACEHOLDER = new RegExp(String.raw`##|#(?<name>${IDENTIFIER})(?<path>(?:${PATH_SEGMENT})*)`, 'gu');
/** The name of the placeholder for the index of the row. */
export const INDEX_NAME = 'iterationIndex';
