declare module 'class-validator/cjs/validation/ValidationExecutor' {
  export { ValidationExecutor } from 'class-validator/types/validation/ValidationExecutor';
}
