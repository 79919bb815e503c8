# The mission's dictionary: PUS-C, and what this computer adds to it.
extends: pus
pus:
  apid: 100
  time: { type: cuc, coarse: 4, fine: 2 }

packets:
  TC(8,1):
    aliases: [SET_MODE]
    fields:
      mode: &mode { type: u8, enum: { SAFE: 0, STANDBY: 1, WARM_UP: 2, SCIENCE: 3 } }

  # The failure reports, with this mission's codes.
  TM(1,2): &failure
    fields:
      requestId: u32
      failureCode:
        type: u16
        enum: { UNKNOWN_COMMAND: 2, WRONG_APID: 3, BAD_ARGUMENT: 4, BUSY: 5, WRONG_MODE: 6, INTERRUPTED: 7 }
  TM(1,4): *failure
  TM(1,8): *failure

  SYSTEM_HK:
    extends: TM(3,25)
    when: { structureId: 1 }
    fields: { mode: *mode, accepted: u16, rejected: u16 }
  POWER_HK:
    extends: TM(3,25)
    when: { structureId: 2 }
    fields:
      busVolts: { type: u16, scale: 0.01, unit: V }
      payloadAmps: { type: u16, scale: 0.001, unit: A }

  BOOTED: { extends: 'TM(5,1)', when: { eventId: 1 }, fields: { boots: u16 } }
  MODE_CHANGED: { extends: 'TM(5,1)', when: { eventId: 2 }, fields: { mode: *mode } }
  BAD_UPLINK: { extends: 'TM(5,2)', when: { eventId: 3 } }
  COMMAND_LOSS: { extends: 'TM(5,4)', when: { eventId: 4 } }
