export { type ReflectOptions, type ReflectResult, reflect } from './reflect';
