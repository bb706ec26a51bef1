// Reaches for a module of Node's where there is one, with no import that other runtimes or bundlers would trip on.

export function builtInModule<Module>(name: string): Module | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.(name) as Module | undefined;
}
