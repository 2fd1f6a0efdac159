import { type ArgumentsHost, Catch, HttpException } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import type { Request } from 'express';
import { GuardedError, RuleViolationError } from 'typeorm-guarded';

const STATUS: Record<string, number> = { 'rule-violation': 422, 'not-found': 404, conflict: 409, usage: 400 };

@Catch(GuardedError)
export class GuardedErrorFilter extends BaseExceptionFilter {
  override catch(error: GuardedError, host: ArgumentsHost): void {
    const { code, message } = error;
    const violations = error instanceof RuleViolationError ? error.violations : undefined;
    const isConditional = host.switchToHttp().getRequest<Request>().get('If-Match') !== undefined;
    const status = code === 'conflict' && isConditional ? 412 : STATUS[code];
    super.catch(status ? new HttpException({ code, message, violations }, status) : error, host);
  }
}
