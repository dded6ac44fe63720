export { Berth } from './berth.js';
export { Boat } from './boat.js';
export { Booking } from './booking.js';
export { Club } from './club.js';
export { ClubData } from './club-data.js';
export { types } from './model.types.js';
export { Sail } from './sail.js';
