export {
  commentText,
  isIdentifier,
  isIdentifierName,
  propertyAccess,
  propertyKey,
  stringLiteral,
  templateLiteral,
} from './escaping';
export { relativePath } from './paths';
export { readSource, readSourceIfPresent } from './read-source';
export { writeSource } from './write-source';
