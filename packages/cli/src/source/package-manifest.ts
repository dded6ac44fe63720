import { join } from 'node:path';
import { UsageError } from '../usage-error';
import { foldersUpFrom } from './paths';
import { readSourceIfPresent } from './read-source';

/** The parts of a package.json that the command reads. */
export interface PackageManifest {
  readonly name?: string;
  readonly type?: string;
  readonly exports?: unknown;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
}

/** A package.json and the folder that holds it. */
export interface Package {
  readonly folder: string;
  readonly manifest: PackageManifest;
}

/** The nearest package at or above a folder that passes the test. */
export function findPackage(
  start: string,
  accepts: (manifest: PackageManifest) => boolean = () => true,
): Package | undefined {
  for (const folder of foldersUpFrom(start)) {
    const manifest = readManifest(join(folder, 'package.json'));
    if (manifest && accepts(manifest)) return { folder, manifest };
  }
  return undefined;
}

function readManifest(file: string): PackageManifest | undefined {
  const text = readSourceIfPresent(file);
  try {
    return text === undefined ? undefined : (JSON.parse(text) as PackageManifest);
  } catch (error) {
    throw new UsageError(`${file} is not valid JSON: ${(error as Error).message}`);
  }
}
