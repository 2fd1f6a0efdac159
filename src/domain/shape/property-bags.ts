/** An entity's mapped properties at one moment. */
export type Values = Readonly<Record<string, unknown>>;

/** An entity, seen as the bag of properties that the core reads and writes by name. */
export type Entity = Record<string, unknown>;
