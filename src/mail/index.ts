/**
 * Everyday jobs around email: mailboxes, replies, bounces, fragments and Outlook's winmail.dat.
 *
 * @module partwise/mail
 */
export { type DeliveryReport, deliveryReport, type RecipientStatus } from "./delivery-report.js";
