# What Kindred does with no policy file. Copy this, keep the keys that you change, and name the copy in
# KINDRED_POLICY. docs/policy.md describes each key.

# An identifier with more customers than this is a hub: it is reported, and links no one.
hub_limit: 50

# A cluster of this many accounts raises a `ring` alert. A judgement: few households are so large.
ring_size: 10

# Every type links unless it says otherwise here, your own types too.
types:
  # Strangers share the addresses of mobile networks and offices, so an IP is only evidence.
  ip: { links: false }
  # With a common name it is only a clue. A large shop that has card fingerprints can turn it off.
  card_digits: { links: true }
  # These pass from one person to another, so they link two holders only within so many days of each other.
  # Nine months is short of the usual lease of a year, and most partners in the simulated market came sooner.
  address: { expires_after_days: 270 }
  # Carriers reissue a number some months after it lapses, and its owner had it for a time before that. A judgement.
  phone: { expires_after_days: 365 }
  # Fingerprints collide, and devices are sold on. A judgement: the shortest window that an abuser cannot just wait out.
  device: { expires_after_days: 180 }

# Where flats have no numbers, as in Germany, a home is a building and a surname.
homes_by_surname: true

# A business unit is read as an ISO country code (UK too), unless it is mapped here.
business_units:
  # ER: { country: US, language: en, time_zone: America/New_York }

# Identifiers that never link.
blocked:
  # - email:orders@example.com

# The comparison of names and addresses. A pair is linked when its weights add up to the threshold.
similar:
  threshold: 14
  # A candidate key with more customers than this proposes no one.
  crowd_limit: 50
  # Taken off a first or last name that agrees but is common.
  common_name_penalty: 2
  # Both names are common from this many bearers in 100,000 (US Census, 1990). Set so that recall on typos stays.
  common_from: { first_name: 200, last_name: 50 }
  weights:
    first_name: { same: 5, close: 4.5, different: -1 }
    last_name: { same: 7, close: 6.5, different: -2 }
    house_number: { same: 4, close: 1, different: -3 }
    street: { same: 5, close: 4.5, different: -2.5 }
    unit: { same: 1, close: 0, different: -4 }
    postcode: { same: 3, close: 2.5, different: -4 }

# What proves nothing alone, and adds up. A value marked "trial" was fitted to a simulated market, which a model wrote.
# The others are judgements, checked on such a market. Replay your own history before you trust any.
clues:
  enabled: true
  # Trial: the score that links a pair, and the score that sends the newcomer to review.
  link: 10
  review: 7
  # Trial: five weeks.
  recent_days: 35
  # How many of a building's latest sightings a signup is compared with. It bounds the work.
  neighbours: 25
  # So many recent neighbours who each reach `review` make a burst.
  burst_from: 2
  # So many strangers among the neighbours make a crowd, in which what may be chance is multiplied by the factor.
  crowded_from: 12
  chance_factor: 0.5
  # Bearers in 100,000 (US Census, 1990). These are all that the table has.
  common_from: { first_name: 50, last_name: 20 }
  # When the two sightings are recent, within the window of `address`, and beyond it. One number stands for all three.
  weights:
    same_home: [10, 10, 4] # Trial, but 3 beyond: with 4, one more weak clue reaches review.
    unit_missing: [5, 3, 1] # Trial.
    other_flat: [3, 1, 1] # Trial.
    whole_building: [4, 2, 0] # Trial.
    near_street: [4, 2, 0] # As a whole building: probably the same door.
    name: 10 # Trial.
    common_name: 6 # Short of review alone.
    surname: [8, 7, 3] # Trial for the first and the last.
    common_surname: [5, 4, 2] # About two thirds of a rare one.
    mailbox_stem: [7, 7, 6] # Trial, and less when old.
    mail_domain: [7, 7, 2] # Trial, and little when old: a firm's staff come and go.
    both_disposable: [6, 6, 2] # Trial.
    disposable: [2, 2, 0] # The later account's alone. Honest people use them too.
    ip: [3, 3, 2] # The trial's 5 would link neighbours who share a network.
    card_digits: 3 # With a common name. With nothing else, the two stay short of review.
    card_first_6: [2, 2, 1] # Less than the trial's 3: a town has few banks.
    expired: 4 # A phone or device beyond its window. Short of review alone, and a link with the whole name.
    burst: [3, 0, 0] # The gap from review to a link.

payments:
  # How long after its event a payment may arrive before it is late, and whether to mark or reject it then.
  watermark_minutes: 60
  late: mark
  # Where a card's day begins and ends.
  time_zone: UTC
  # The most uses of one card that raise no alert.
  card_same_day: 1
  card_same_hour: 1
  # One card in two regions within this time raises an alert.
  card_two_regions_hours: 24

erasure:
  # Above 0, keyed hashes of an erased customer's mailbox, card and name at an address are kept for so many days, if they
  # had used a voucher or were marked fraud. It needs KINDRED_HASH_KEY. docs/vouchers.md says what that retains.
  keep_hashes_days: 0
