// Written by `keelson reflect`. Do not edit.
// Format 1, from ["*.ts"]
import type { ReflectedClass, ReflectedTypes } from 'keelson/model';
import { Boat } from './column-annotations';
import { Boat as Boat_2 } from './column-types';
import { Booking } from './concurrency-tokens';
import { Boat as Boat_3, BoatConfiguration, Dock } from './configuration-classes';
import { Boat as Boat_4, Sail } from './configured-from-both-ends';
import { Charter } from './conversion-and-check';
import { Boat as Boat_5, Sailor } from './cycle';
import { Boat as Boat_6, Flag, Mast, Sail as Sail_2 } from './delete-behaviour-precedence';
import { Boat as Boat_7, Log } from './delete-behaviours';
import { AuditEntry, Boat as Boat_8, Loft, Sail as Sail_3 } from './discovery';
import { Boat as Boat_9, Club, Sailor as Sailor_2, School } from './foreign-key-annotations';
import { Berth, Mooring, Repair, Wish } from './foreign-key-composite';
import { Permit, Port, Voyage } from './foreign-key-inherits-facets';
import { A, B, C, D, Port as Port_2 } from './foreign-key-name-patterns';
import { Boat as Boat_10, Sail as Sail_4 } from './foreign-key-precedence';
import { Boat as Boat_11, Fee, Note } from './foreign-key-without-navigations';
import { Invoice, Pier } from './generated-values';
import { Boat as Boat_12 } from './index-annotations';
import { Boat as Boat_13, Dock as Dock_2, Stay } from './index-covers-foreign-key';
import { Boat as Boat_14 } from './index-fluent';
import { Boat as Boat_15 } from './index-fluent-over-annotation';
import { Boat as Boat_16 } from './index-on-members';
import { CardPayment, CashPayment, Payment } from './inheritance-discriminator';
import { Club as Club_2, Trawler, Vessel, Yacht } from './inheritance-one-table';
import { Trawler as Trawler_2, Vessel as Vessel_2, Yacht as Yacht_2 } from './inheritance-table-per-concrete-type';
import { Trawler as Trawler_3, Vessel as Vessel_3, Yacht as Yacht_3 } from './inheritance-table-per-type';
import { Audited, Boat as Boat_17, Dock as Dock_3 } from './inheritance-unmapped-base';
import { Port as Port_3, Voyage as Voyage_2 } from './inverse-property';
import { Order, OrderLine, Part } from './join-entity';
import { Boat as Boat_18 } from './key-alternate';
import { Boat as Boat_19 } from './key-alternate-annotation';
import { Boat as Boat_20, Signal } from './key-alternate-from-relationship';
import { Berth as Berth_2, Boat as Boat_21 } from './key-annotation';
import { Boat as Boat_22, Dock as Dock_4, Flag as Flag_2, Voyage as Voyage_3 } from './key-by-convention';
import { Berth as Berth_3 } from './key-composite';
import { Berth as Berth_4 } from './key-composite-by-column-order';
import { Berth as Berth_5, Mooring as Mooring_2 } from './key-composite-fluent-over-annotation';
import { Boat as Boat_23 } from './key-fluent-over-annotation';
import { TideReading, TideSummary } from './keyless';
import { HarbourAuthorityRegionalOffice, SeasonalMooringPermitApplication } from './long-names';
import { Race, Sailor as Sailor_3 } from './many-to-many-by-convention';
import { Badge, Sailor as Sailor_4 } from './many-to-many-one-way';
import { Club as Club_3, Race as Race_2, Sailor as Sailor_5 } from './many-to-many-renamed';
import { Sailor as Sailor_6 } from './many-to-many-with-itself';
import { Entry, Race as Race_3, Sailor as Sailor_7 } from './many-to-many-with-payload';
import { BoatRace, CrewMember, HomeAddress, SailBoat } from './naming-snake-case';
import { Boat as Boat_24, Forecast, Telemetry } from './not-mapped';
import { Boat as Boat_25 } from './not-mapped-overridden';
import { Boat as Boat_26, Sail as Sail_5 } from './one-to-many-optional';
import { Boat as Boat_27, Sail as Sail_6 } from './one-to-many-required';
import { Boat as Boat_28, Cloth, Loft as Loft_2, Sail as Sail_7 } from './one-to-many-shadow-keys';
import { Boat as Boat_29, Engine } from './one-to-one-by-convention';
import { Boat as Boat_30, Engine as Engine_2, Radio } from './one-to-one-fluent';
import { Boat as Boat_31, Logbook, Survey } from './one-to-one-shared-key';
import { Contact, Voyage as Voyage_4, Waypoint } from './owned-json';
import { Boat as Boat_32, Inspection } from './owned-many';
import { Address, Club as Club_4, Position } from './owned-one';
import { Address as Address_2, Club as Club_5 } from './owned-one-fluent';
import { Boat as Boat_33 } from './precedence-last-fluent-call';
import { Boat as Boat_34 } from './precedence-per-setting';
import { Port as Port_4, Voyage as Voyage_5 } from './rejects-ambiguous-inverses';
import { Berth as Berth_6, Mooring as Mooring_3 } from './rejects-foreign-key-arity';
import { Vessel as Vessel_4, Yacht as Yacht_4 } from './rejects-key-on-derived-class';
import { Buoy } from './rejects-no-key';
import { Boat as Boat_35, Engine as Engine_3 } from './rejects-one-to-one-without-dependent';
import { Club as Club_6 } from './rejects-seed-without-key';
import { Boat as Boat_36 } from './rejects-shared-column';
import { Boat as Boat_37, Dock as Dock_5 } from './rejects-shared-table';
import { Club as Club_7, Sailor as Sailor_8 } from './seed-data';
import { Leg, Region } from './self-reference';
import { Boat as Boat_38 } from './shadow-properties';
import { Port as Port_5, Voyage as Voyage_6 } from './two-references';

export const types: ReflectedTypes = {
  version: 1,
  classes: (): ReflectedClass[] | [] => [
    {
      class: Boat,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        callSign: { kind: 'string', optional: true },
        value: { kind: 'decimal' },
        masts: { kind: 'integer' },
        report: { kind: 'string', optional: true },
      },
    },
    {
      class: Boat_2,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        nickname: { kind: 'string', optional: true },
        motto: { kind: 'string', nullable: true },
        crewSize: { kind: 'integer' },
        logged: { kind: 'bigint' },
        draft: { kind: 'double' },
        value: { kind: 'decimal' },
        insured: { kind: 'boolean' },
        launchedAt: { kind: 'timestamp' },
        soldAt: { kind: 'timestamp', nullable: true },
        surveyedOn: { kind: 'dateOnly', optional: true },
        token: { kind: 'uuid' },
        photo: { kind: 'bytes', optional: true },
        rig: { kind: 'integer', enum: { name: 'Rig', members: { Sloop: 0, Ketch: 1, Yawl: 2 } } },
        ports: { kind: 'string', array: true },
        sailAreas: { kind: 'integer', array: true, optional: true },
      },
    },
    {
      class: Booking,
      name: 'Booking',
      members: {
        id: { kind: 'integer' },
        guest: { kind: 'string' },
        version: { kind: 'integer' },
      },
    },
    {
      class: Boat_3,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: BoatConfiguration,
      name: 'BoatConfiguration',
      members: {
      },
    },
    {
      class: Dock,
      name: 'Dock',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Boat_4,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sails: { class: Sail, array: true },
      },
    },
    {
      class: Sail,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        rigged: { kind: 'integer' },
        boat: { class: Boat_4 },
      },
    },
    {
      class: Charter,
      name: 'Charter',
      members: {
        id: { kind: 'integer' },
        stage: { kind: 'integer', enum: { name: 'Stage', members: { Quoted: 0, Booked: 1, Sailed: 2 } } },
        days: { kind: 'integer' },
      },
    },
    {
      class: Boat_5,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        skipperId: { kind: 'integer', optional: true },
        skipper: { class: Sailor, optional: true },
        crew: { class: Sailor, array: true },
      },
    },
    {
      class: Sailor,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        boatId: { kind: 'integer' },
        boat: { class: Boat_5 },
      },
    },
    {
      class: Boat_6,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Flag,
      name: 'Flag',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_6, optional: true },
      },
    },
    {
      class: Mast,
      name: 'Mast',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_6, optional: true },
      },
    },
    {
      class: Sail_2,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_6 },
      },
    },
    {
      class: Boat_7,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Log,
      name: 'Log',
      members: {
        id: { kind: 'integer' },
        a: { kind: 'integer', optional: true },
        b: { kind: 'integer', optional: true },
        c: { kind: 'integer', optional: true },
        d: { kind: 'integer', optional: true },
        e: { kind: 'integer', optional: true },
        f: { kind: 'integer', optional: true },
        g: { kind: 'integer', optional: true },
      },
    },
    {
      class: AuditEntry,
      name: 'AuditEntry',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Boat_8,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sails: { class: Sail_3, array: true },
      },
    },
    {
      class: Loft,
      name: 'Loft',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Sail_3,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        maker: { class: Loft, optional: true },
      },
    },
    {
      class: Boat_9,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        crew: { class: Sailor_2, array: true },
      },
    },
    {
      class: Club,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Sailor_2,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        aboard: { kind: 'integer', optional: true },
        memberOf: { kind: 'integer' },
        club: { class: Club },
        trainedAt: { kind: 'integer', optional: true },
        school: { class: School, optional: true },
      },
    },
    {
      class: School,
      name: 'School',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Berth,
      name: 'Berth',
      members: {
        pier: { kind: 'string' },
        position: { kind: 'integer' },
      },
    },
    {
      class: Mooring,
      name: 'Mooring',
      members: {
        id: { kind: 'integer' },
        berthPier: { kind: 'string' },
        berthPosition: { kind: 'integer' },
        berth: { class: Berth },
      },
    },
    {
      class: Repair,
      name: 'Repair',
      members: {
        id: { kind: 'integer' },
        side: { kind: 'string' },
        slot: { kind: 'integer' },
        berth: { class: Berth },
      },
    },
    {
      class: Wish,
      name: 'Wish',
      members: {
        id: { kind: 'integer' },
        preferred: { class: Berth, optional: true },
      },
    },
    {
      class: Permit,
      name: 'Permit',
      members: {
        id: { kind: 'integer' },
        port: { class: Port },
      },
    },
    {
      class: Port,
      name: 'Port',
      members: {
        code: { kind: 'string' },
      },
    },
    {
      class: Voyage,
      name: 'Voyage',
      members: {
        id: { kind: 'integer' },
        originCode: { kind: 'string' },
        origin: { class: Port },
      },
    },
    {
      class: A,
      name: 'A',
      members: {
        id: { kind: 'integer' },
        home: { class: Port_2 },
        homeCode: { kind: 'string' },
        homeId: { kind: 'string' },
        portCode: { kind: 'string' },
        portId: { kind: 'string' },
      },
    },
    {
      class: B,
      name: 'B',
      members: {
        id: { kind: 'integer' },
        home: { class: Port_2 },
        homeID: { kind: 'string' },
        portCode: { kind: 'string' },
        portId: { kind: 'string' },
      },
    },
    {
      class: C,
      name: 'C',
      members: {
        id: { kind: 'integer' },
        home: { class: Port_2 },
        portCode: { kind: 'string' },
        portId: { kind: 'string' },
      },
    },
    {
      class: D,
      name: 'D',
      members: {
        id: { kind: 'integer' },
        home: { class: Port_2 },
        portId: { kind: 'string' },
      },
    },
    {
      class: Port_2,
      name: 'Port',
      members: {
        code: { kind: 'string' },
      },
    },
    {
      class: Boat_10,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sails: { class: Sail_4, array: true },
      },
    },
    {
      class: Sail_4,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        boatId: { kind: 'integer' },
        annotated: { kind: 'integer' },
        fluent: { kind: 'integer' },
        boat: { class: Boat_10 },
      },
    },
    {
      class: Boat_11,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Fee,
      name: 'Fee',
      members: {
        id: { kind: 'integer' },
        payer: { kind: 'integer' },
      },
    },
    {
      class: Note,
      name: 'Note',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Invoice,
      name: 'Invoice',
      members: {
        id: { kind: 'integer' },
        serial: { kind: 'integer' },
        ticket: { kind: 'integer' },
        status: { kind: 'string' },
        paid: { kind: 'boolean' },
        copies: { kind: 'integer' },
        issuedAt: { kind: 'timestamp' },
        net: { kind: 'integer' },
        tax: { kind: 'integer' },
        gross: { kind: 'integer' },
      },
    },
    {
      class: Pier,
      name: 'Pier',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Boat_12,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        name: { kind: 'string' },
        port: { kind: 'string' },
      },
    },
    {
      class: Boat_13,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Dock_2,
      name: 'Dock',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Stay,
      name: 'Stay',
      members: {
        id: { kind: 'integer' },
        night: { kind: 'dateOnly' },
        boatId: { kind: 'integer' },
        boat: { class: Boat_13 },
        dockId: { kind: 'integer' },
        dock: { class: Dock_2 },
      },
    },
    {
      class: Boat_14,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string', optional: true },
        port: { kind: 'string' },
        launchedAt: { kind: 'timestamp' },
        name: { kind: 'string' },
        tags: { kind: 'string', array: true },
      },
    },
    {
      class: Boat_15,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        name: { kind: 'string' },
      },
    },
    {
      class: Boat_16,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        name: { kind: 'string' },
        port: { kind: 'string' },
      },
    },
    {
      class: CardPayment,
      name: 'CardPayment',
      members: {
        id: { kind: 'integer' },
        amount: { kind: 'decimal' },
        lastDigits: { kind: 'string' },
      },
    },
    {
      class: CashPayment,
      name: 'CashPayment',
      members: {
        id: { kind: 'integer' },
        amount: { kind: 'decimal' },
        till: { kind: 'integer' },
      },
    },
    {
      class: Payment,
      name: 'Payment',
      abstract: true,
      members: {
        id: { kind: 'integer' },
        amount: { kind: 'decimal' },
      },
    },
    {
      class: Club_2,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Trawler,
      name: 'Trawler',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        holdSize: { kind: 'integer' },
      },
    },
    {
      class: Vessel,
      name: 'Vessel',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Yacht,
      name: 'Yacht',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        masts: { kind: 'integer' },
        club: { class: Club_2 },
      },
    },
    {
      class: Trawler_2,
      name: 'Trawler',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        holdSize: { kind: 'integer' },
      },
    },
    {
      class: Vessel_2,
      name: 'Vessel',
      abstract: true,
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Yacht_2,
      name: 'Yacht',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        masts: { kind: 'integer' },
      },
    },
    {
      class: Trawler_3,
      name: 'Trawler',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        holdSize: { kind: 'integer' },
      },
    },
    {
      class: Vessel_3,
      name: 'Vessel',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Yacht_3,
      name: 'Yacht',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        masts: { kind: 'integer' },
      },
    },
    {
      class: Audited,
      name: 'Audited',
      abstract: true,
      members: {
        id: { kind: 'integer' },
        createdBy: { kind: 'string' },
      },
    },
    {
      class: Boat_17,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        createdBy: { kind: 'string' },
        name: { kind: 'string' },
      },
    },
    {
      class: Dock_3,
      name: 'Dock',
      members: {
        id: { kind: 'integer' },
        createdBy: { kind: 'string' },
        length: { kind: 'double' },
      },
    },
    {
      class: Port_3,
      name: 'Port',
      members: {
        id: { kind: 'integer' },
        departures: { class: Voyage_2, array: true },
        arrivals: { class: Voyage_2, array: true },
      },
    },
    {
      class: Voyage_2,
      name: 'Voyage',
      members: {
        id: { kind: 'integer' },
        origin: { class: Port_3 },
        destination: { class: Port_3, optional: true },
      },
    },
    {
      class: Order,
      name: 'Order',
      members: {
        id: { kind: 'uuid' },
        lines: { class: OrderLine, array: true },
      },
    },
    {
      class: OrderLine,
      name: 'OrderLine',
      members: {
        orderId: { kind: 'uuid' },
        order: { class: Order },
        partId: { kind: 'uuid' },
        part: { class: Part },
        quantity: { kind: 'integer' },
        unitPrice: { kind: 'decimal' },
      },
    },
    {
      class: Part,
      name: 'Part',
      members: {
        id: { kind: 'uuid' },
      },
    },
    {
      class: Boat_18,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        registry: { kind: 'string' },
        hullNumber: { kind: 'integer' },
      },
    },
    {
      class: Boat_19,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        registry: { kind: 'string' },
        hullNumber: { kind: 'integer' },
      },
    },
    {
      class: Boat_20,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        signals: { class: Signal, array: true },
      },
    },
    {
      class: Signal,
      name: 'Signal',
      members: {
        id: { kind: 'integer' },
        sender: { kind: 'string' },
        boat: { class: Boat_20 },
      },
    },
    {
      class: Berth_2,
      name: 'Berth',
      members: {
        position: { kind: 'integer' },
      },
    },
    {
      class: Boat_21,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
      },
    },
    {
      class: Boat_22,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Dock_4,
      name: 'Dock',
      members: {
        dockId: { kind: 'bigint' },
      },
    },
    {
      class: Flag_2,
      name: 'Flag',
      members: {
        id: { kind: 'string' },
      },
    },
    {
      class: Voyage_3,
      name: 'Voyage',
      members: {
        id: { kind: 'uuid' },
      },
    },
    {
      class: Berth_3,
      name: 'Berth',
      members: {
        position: { kind: 'integer' },
        pier: { kind: 'integer' },
        depth: { kind: 'double' },
      },
    },
    {
      class: Berth_4,
      name: 'Berth',
      members: {
        position: { kind: 'integer' },
        pier: { kind: 'integer' },
        depth: { kind: 'double' },
      },
    },
    {
      class: Berth_5,
      name: 'Berth',
      members: {
        pier: { kind: 'integer' },
        position: { kind: 'integer' },
        harbour: { kind: 'string' },
        moorings: { class: Mooring_2, array: true },
      },
    },
    {
      class: Mooring_2,
      name: 'Mooring',
      members: {
        id: { kind: 'integer' },
        berth: { class: Berth_5 },
      },
    },
    {
      class: Boat_23,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sailNumber: { kind: 'integer' },
        hullNumber: { kind: 'integer' },
      },
    },
    {
      class: TideReading,
      name: 'TideReading',
      members: {
        takenAt: { kind: 'timestamp' },
        height: { kind: 'double' },
      },
    },
    {
      class: TideSummary,
      name: 'TideSummary',
      members: {
        day: { kind: 'dateOnly' },
        highest: { kind: 'double' },
      },
    },
    {
      class: HarbourAuthorityRegionalOffice,
      name: 'HarbourAuthorityRegionalOffice',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: SeasonalMooringPermitApplication,
      name: 'SeasonalMooringPermitApplication',
      members: {
        id: { kind: 'integer' },
        responsibleRegionalOfficeForReview: { class: HarbourAuthorityRegionalOffice },
        responsibleRegionalOfficeForReissue: { class: HarbourAuthorityRegionalOffice, optional: true },
      },
    },
    {
      class: Race,
      name: 'Race',
      members: {
        raceId: { kind: 'uuid' },
        entrants: { class: Sailor_3, array: true },
      },
    },
    {
      class: Sailor_3,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        races: { class: Race, array: true },
      },
    },
    {
      class: Badge,
      name: 'Badge',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Sailor_4,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        badges: { class: Badge, array: true },
      },
    },
    {
      class: Club_3,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
        members: { class: Sailor_5, array: true },
      },
    },
    {
      class: Race_2,
      name: 'Race',
      members: {
        id: { kind: 'integer' },
        sailors: { class: Sailor_5, array: true },
      },
    },
    {
      class: Sailor_5,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        races: { class: Race_2, array: true },
        clubs: { class: Club_3, array: true },
      },
    },
    {
      class: Sailor_6,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        mentors: { class: Sailor_6, array: true },
        pupils: { class: Sailor_6, array: true },
      },
    },
    {
      class: Entry,
      name: 'Entry',
      members: {
        sailorId: { kind: 'integer' },
        raceId: { kind: 'integer' },
        enteredAt: { kind: 'timestamp' },
        sailor: { class: Sailor_7 },
        race: { class: Race_3 },
      },
    },
    {
      class: Race_3,
      name: 'Race',
      members: {
        id: { kind: 'integer' },
        sailors: { class: Sailor_7, array: true },
        entries: { class: Entry, array: true },
      },
    },
    {
      class: Sailor_7,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        races: { class: Race_3, array: true },
        entries: { class: Entry, array: true },
      },
    },
    {
      class: BoatRace,
      name: 'BoatRace',
      members: {
        id: { kind: 'integer' },
        sailBoats: { class: SailBoat, array: true },
      },
    },
    {
      class: CrewMember,
      name: 'CrewMember',
      members: {
        id: { kind: 'integer' },
        firstName: { kind: 'string' },
        sailBoat: { class: SailBoat },
      },
    },
    {
      class: HomeAddress,
      name: 'HomeAddress',
      members: {
        postCode: { kind: 'string' },
      },
    },
    {
      class: SailBoat,
      name: 'SailBoat',
      members: {
        id: { kind: 'integer' },
        callSign: { kind: 'string' },
        homeAddress: { class: HomeAddress },
        crewMembers: { class: CrewMember, array: true },
        boatRaces: { class: BoatRace, array: true },
      },
    },
    {
      class: Boat_24,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        selected: { kind: 'boolean' },
        scratch: { kind: 'string', optional: true },
        telemetry: { class: Telemetry, optional: true },
        forecast: { class: Forecast, optional: true },
        label: { kind: 'string', accessor: 'get' },
      },
    },
    {
      class: Forecast,
      name: 'Forecast',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Telemetry,
      name: 'Telemetry',
      members: {
        heading: { kind: 'integer' },
      },
    },
    {
      class: Boat_25,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        rating: { kind: 'integer' },
        code: { kind: 'string' },
      },
    },
    {
      class: Boat_26,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sails: { class: Sail_5, array: true },
      },
    },
    {
      class: Sail_5,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        boatId: { kind: 'integer', nullable: true },
        boat: { class: Boat_26, nullable: true },
      },
    },
    {
      class: Boat_27,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sails: { class: Sail_6, array: true },
      },
    },
    {
      class: Sail_6,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        boatId: { kind: 'integer' },
        boat: { class: Boat_27, optional: true },
      },
    },
    {
      class: Boat_28,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        sails: { class: Sail_7, array: true },
      },
    },
    {
      class: Cloth,
      name: 'Cloth',
      members: {
        id: { kind: 'string' },
      },
    },
    {
      class: Loft_2,
      name: 'Loft',
      members: {
        loftId: { kind: 'uuid' },
      },
    },
    {
      class: Sail_7,
      name: 'Sail',
      members: {
        id: { kind: 'integer' },
        maker: { class: Loft_2 },
        cloth: { class: Cloth, optional: true },
      },
    },
    {
      class: Boat_29,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        engine: { class: Engine, optional: true },
      },
    },
    {
      class: Engine,
      name: 'Engine',
      members: {
        id: { kind: 'integer' },
        boatId: { kind: 'integer' },
        boat: { class: Boat_29 },
      },
    },
    {
      class: Boat_30,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        fitted: { kind: 'integer' },
        engine: { class: Engine_2 },
        radio: { class: Radio, optional: true },
      },
    },
    {
      class: Engine_2,
      name: 'Engine',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_30, optional: true },
      },
    },
    {
      class: Radio,
      name: 'Radio',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_30, optional: true },
      },
    },
    {
      class: Boat_31,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        survey: { class: Survey, optional: true },
        logbook: { class: Logbook, optional: true },
      },
    },
    {
      class: Logbook,
      name: 'Logbook',
      members: {
        boatRef: { kind: 'integer' },
        boat: { class: Boat_31 },
      },
    },
    {
      class: Survey,
      name: 'Survey',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_31 },
      },
    },
    {
      class: Contact,
      name: 'Contact',
      members: {
        phone: { kind: 'string' },
      },
    },
    {
      class: Voyage_4,
      name: 'Voyage',
      members: {
        id: { kind: 'integer' },
        contact: { class: Contact, optional: true },
        route: { class: Waypoint, array: true },
      },
    },
    {
      class: Waypoint,
      name: 'Waypoint',
      members: {
        name: { kind: 'string' },
      },
    },
    {
      class: Boat_32,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        inspections: { class: Inspection, array: true },
      },
    },
    {
      class: Inspection,
      name: 'Inspection',
      members: {
        passed: { kind: 'boolean' },
        remark: { kind: 'string', optional: true },
      },
    },
    {
      class: Address,
      name: 'Address',
      members: {
        street: { kind: 'string' },
        floor: { kind: 'integer', optional: true },
        position: { class: Position },
      },
    },
    {
      class: Club_4,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
        office: { class: Address },
        boathouse: { class: Address, optional: true },
      },
    },
    {
      class: Position,
      name: 'Position',
      members: {
        latitude: { kind: 'double' },
        longitude: { kind: 'double' },
      },
    },
    {
      class: Address_2,
      name: 'Address',
      members: {
        street: { kind: 'string' },
        town: { kind: 'string' },
      },
    },
    {
      class: Club_5,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
        office: { class: Address_2 },
        billing: { class: Address_2, optional: true },
      },
    },
    {
      class: Boat_33,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Boat_34,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        port: { kind: 'string' },
        callSign: { kind: 'string', optional: true },
        value: { kind: 'decimal' },
        note: { kind: 'string', optional: true },
      },
    },
    {
      class: Port_4,
      name: 'Port',
      members: {
        id: { kind: 'integer' },
        departures: { class: Voyage_5, array: true },
        arrivals: { class: Voyage_5, array: true },
      },
    },
    {
      class: Voyage_5,
      name: 'Voyage',
      members: {
        id: { kind: 'integer' },
        origin: { class: Port_4 },
        destination: { class: Port_4 },
      },
    },
    {
      class: Berth_6,
      name: 'Berth',
      members: {
        pier: { kind: 'integer' },
        position: { kind: 'integer' },
      },
    },
    {
      class: Mooring_3,
      name: 'Mooring',
      members: {
        id: { kind: 'integer' },
        slot: { kind: 'integer' },
        berth: { class: Berth_6 },
      },
    },
    {
      class: Vessel_4,
      name: 'Vessel',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Yacht_4,
      name: 'Yacht',
      members: {
        id: { kind: 'integer' },
        sailNumber: { kind: 'integer' },
      },
    },
    {
      class: Buoy,
      name: 'Buoy',
      members: {
        colour: { kind: 'string' },
      },
    },
    {
      class: Boat_35,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        engine: { class: Engine_3, optional: true },
      },
    },
    {
      class: Engine_3,
      name: 'Engine',
      members: {
        id: { kind: 'integer' },
        boat: { class: Boat_35, optional: true },
      },
    },
    {
      class: Club_6,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
      },
    },
    {
      class: Boat_36,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        masts: { kind: 'integer' },
      },
    },
    {
      class: Boat_37,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Dock_5,
      name: 'Dock',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Club_7,
      name: 'Club',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        sailors: { class: Sailor_8, array: true },
      },
    },
    {
      class: Sailor_8,
      name: 'Sailor',
      members: {
        id: { kind: 'integer' },
        name: { kind: 'string' },
        nickname: { kind: 'string', optional: true },
        clubId: { kind: 'integer' },
        club: { class: Club_7 },
      },
    },
    {
      class: Leg,
      name: 'Leg',
      members: {
        id: { kind: 'integer' },
        nextId: { kind: 'integer', optional: true },
        next: { class: Leg, optional: true },
        previous: { class: Leg, optional: true },
      },
    },
    {
      class: Region,
      name: 'Region',
      members: {
        id: { kind: 'integer' },
        parentId: { kind: 'integer', optional: true },
        parent: { class: Region, optional: true },
        children: { class: Region, array: true },
      },
    },
    {
      class: Boat_38,
      name: 'Boat',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Port_5,
      name: 'Port',
      members: {
        id: { kind: 'integer' },
      },
    },
    {
      class: Voyage_6,
      name: 'Voyage',
      members: {
        id: { kind: 'integer' },
        originId: { kind: 'integer' },
        origin: { class: Port_5 },
        destination: { class: Port_5, optional: true },
      },
    },
  ],
};
