// Keywords are compared in lower case, without spaces and underscores, which makes most of the two dialects one.

/** The spellings of each setting that has an effect. */
export const SPELLINGS = {
  host: ['host', 'server'],
  hostAddress: ['hostaddr'],
  port: ['port'],
  database: ['database', 'dbname', 'db'],
  user: ['user', 'username', 'userid', 'uid'],
  password: ['password', 'pwd', 'psw'],
  applicationName: ['applicationname'],
  fallbackName: ['fallbackapplicationname'],
  options: ['options'],
  searchPath: ['searchpath'],
  timeZone: ['timezone'],
  connectTimeout: ['timeout', 'connecttimeout'],
  poolSize: ['maximumpoolsize', 'maxpoolsize'],
  idleLifetime: ['connectionidlelifetime'],
  sslMode: ['sslmode'],
  sslNegotiation: ['sslnegotiation'],
  trustsServer: ['trustservercertificate'],
  rootCertificate: ['sslrootcert', 'rootcertificate'],
  certificate: ['sslcert', 'sslcertificate'],
  key: ['sslkey'],
  keyPassword: ['sslpassword'],
} as const;

export type Setting = keyof typeof SPELLINGS;

/** These tune the other program's own driver, and change neither where nor how safely Keelson connects. */
export const HARMLESS: ReadonlySet<string> = new Set(
  `pooling minimumpoolsize minpoolsize connectionpruninginterval connectionlifetime commandtimeout internalcommandtimeout
  cancellationtimeout keepalive tcpkeepalive tcpkeepalivetime tcpkeepaliveinterval keepalives keepalivesidle keepalivesinterval
  keepalivescount tcpusertimeout includeerrordetail includeerrordetails includefailedbatchedcommand logparameters
  persistsecurityinfo enlist multiplexing writecoalescingbufferthresholdbytes maxautoprepare autoprepareminusages noresetonclose
  readbuffersize writebuffersize socketreceivebuffersize socketsendbuffersize loadtablecomposites arraynullabilitymode
  servercompatibilitymode hostrecheckseconds loadbalancehosts clientencoding encoding sslcompression sslsni`.split(
    /\s+/,
  ),
);

/** Keelson cannot honour these. They are warned of, since their author expects something of them. */
export const WITHOUT_EFFECT: ReadonlySet<string> = new Set(
  `targetsessionattrs targetsessionattributes channelbinding requireauth gssencmode gssencryptionmode gsslib gssdelegation krbsrvname
  kerberosservicename includerealm integratedsecurity passfile checkcertificaterevocation sslcrl sslcrldir sslcertmode requirepeer
  sslminprotocolversion sslmaxprotocolversion schema currentschema`.split(/\s+/),
);

export function plainKeyword(keyword: string): string {
  return keyword.toLowerCase().replace(/[\s_-]/g, '');
}
