// Every built-in member type, required and nullable.
import { type DateOnly, DbContext, type Decimal, type Double, type Uuid } from 'keelson';

export enum Rig {
  Sloop,
  Ketch,
  Yawl,
}

export class Boat {
  id!: number;
  name!: string;
  nickname?: string;
  motto!: string | null;
  crewSize = 0;
  logged!: bigint;
  draft!: Double;
  value!: Decimal;
  insured = false;
  launchedAt!: Date;
  soldAt!: Date | null;
  surveyedOn?: DateOnly;
  token!: Uuid;
  photo?: Uint8Array;
  rig!: Rig;
  ports: string[] = [];
  sailAreas?: number[];
}

export class Context extends DbContext {
  boats = this.set(Boat);
}
