import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openSession, ValueError } from '@keelson/postgres';
import { scalar } from '../support/database';
import { describeOnOwnServer } from '../support/servers';

// localedef needs the C library's character maps, which small systems leave out.
const hasCharacterMaps = existsSync('/usr/share/i18n/charmaps');

describeOnOwnServer(
  'where amounts are spelled otherwise',
  (server) => {
    afterAll(() => delete process.env.LOCPATH);

    test('a money value is refused, since it would be stored a hundred times as large', async () => {
      // A locale of the test's own, in which the point groups thousands.
      const definition = `LC_MONETARY
        int_curr_symbol "EUR "\ncurrency_symbol "E"\nmon_decimal_point ","\nmon_thousands_sep "."\nmon_grouping 3
        positive_sign ""\nnegative_sign "-"\nint_frac_digits 2\nfrac_digits 2\np_cs_precedes 0\np_sep_by_space 1
        n_cs_precedes 0\nn_sep_by_space 1\np_sign_posn 1\nn_sign_posn 1\nEND LC_MONETARY\n`;
      spawnSync('localedef', ['-c', join(server().folder, 'xx_XX')], { input: definition });
      process.env.LOCPATH = server().folder;
      await server().stop();
      await server().start();
      const session = openSession({ connection: { connectionString: server().url, options: '-c lc_monetary=xx_XX' } });
      expect(await scalar(session, `select '12.50'::money::numeric`)).toBe('1250.00');
      await expect(session.execute({ sql: 'select $1::money' }, ['12.50'])).rejects.toThrow(ValueError);
    });
  },
  hasCharacterMaps ? 'localedef' : 'the locales package',
);
